// Makes the members' beams act as one wide beam. At a barrier, a good beam is divided among several
// members, and the members with the worst beams give theirs up. Beams are compared by their cutoff:
// the rank of the worst prefix, where lower is better.

/** A beam whose cutoff is lower by this many contrasts gets about e times as many members. */
const CUTOFF_SCALE = 0.8;

/** `member` goes on with one `part` of the beam of member `source`, which may be itself. */
export interface BeamShare {
  member: number;
  source: number;
  part: number;
  parts: number;
}

/** About exp(−x), by arithmetic that is exact on every CPU. */
function decay(x: number): number {
  let power = Math.max(0, 1 - x / 16);
  for (let squarings = 0; squarings < 4; squarings++) power *= power;
  return power;
}

/**
 * Decides which members go on with which beams. `cutoffs` has an entry for each member, which is
 * Infinity if the member has no beam. Members that keep their whole beam are not listed.
 */
export function shareBeams(cutoffs: readonly number[]): BeamShare[] {
  const best = Math.min(...cutoffs);
  if (best === Infinity) return [];
  const ranked = [...cutoffs.keys()].sort((a, b) => cutoffs[a] - cutoffs[b] || 0);
  const weights = ranked.map((member) => decay((cutoffs[member] - best) / CUTOFF_SCALE));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let running = 0;
  let dealt = 0;
  const counts = weights.map((weight) => {
    const count = Math.round(((running += weight) / total) * cutoffs.length) - dealt;
    dealt += count;
    return count;
  });
  const emptied = ranked.filter((_, place) => counts[place] === 0);
  return ranked.flatMap((source, place) => {
    const parts = counts[place];
    const takers = parts > 1 ? [source, ...emptied.splice(0, parts - 1)] : [];
    return takers.map((member, part) => ({ member, source, part, parts }));
  });
}
