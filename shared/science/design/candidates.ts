// Ranks designed sequences, and picks a diverse few.

export interface Candidate {
  kinds: Uint8Array;
  /**
   * `energy` and `gap` are in millionths. If the folds cannot be listed, the gap counts only the
   * rivals that were found.
   */
  energy: number;
  gap: number;
  /**
   * What the search lowers, in the matrix's units. If the folds can be listed, it is the free
   * energy of folding.
   */
  cost: number;
  /**
   * Only if the folds cannot be listed: whether a search from an unfolded chain arrived at the
   * target.
   */
  isReached?: boolean;
}

/**
 * Picked sequences differ in at least this share of the free positions, as long as enough
 * candidates do.
 */
const DIVERSITY = 0.25;

/** 0 if the target is the only lowest fold, 1 if so but a search missed it, and otherwise 2. */
function classOf({ gap, isReached = true }: Candidate): number {
  return gap > 0 ? Number(!isReached) : 2;
}

/** Candidates rank by `classOf`, and then by cost. */
export function compareCandidates(a: Candidate, b: Candidate): number {
  return classOf(a) - classOf(b) || a.cost - b.cost;
}

function differences({ kinds: a }: Candidate, { kinds: b }: Candidate): number {
  let count = 0;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) count++;
  return count;
}

/**
 * Picks up to `count` distinct candidates, best first. It never takes one from a worse class for
 * the sake of diversity.
 */
export function bestDiverse(
  candidates: readonly Candidate[],
  count: number,
  freePositions: number,
): Candidate[] {
  const ranked = candidates.toSorted(compareCandidates);
  const picked: Candidate[] = [];
  for (const rank of new Set(ranked.map(classOf))) {
    const peers = ranked.filter((candidate) => classOf(candidate) === rank);
    for (let least = Math.max(1, Math.ceil(DIVERSITY * freePositions)); least >= 1; least >>= 1) {
      for (const candidate of peers) {
        if (picked.length === count) break;
        if (picked.every((other) => differences(candidate, other) >= least)) picked.push(candidate);
      }
    }
  }
  return picked.sort(compareCandidates);
}
