// Makes the members' beams one wide beam. At a barrier, a member whose prefixes are better than the
// others' divides them among several members, and those with the worst prefixes give theirs up.

/** In contrasts. Of two beams whose cutoffs differ by this much, the better has about e times the prefixes. */
const CUTOFF_SCALE = 0.8;

/** A member goes on with one of the `parts` of another's beam, or of its own. */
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
 * `cutoffs` are by member, and Infinity for one without a beam. Members that keep their whole beam
 * are not listed.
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
