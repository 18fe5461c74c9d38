// Divides a member's steps between threading and tempering. Threading's share jumps to its maximum
// when threading improves Sbest, and decays when tempering does. While neither does, the share
// drifts to the lattice's resting value. Both methods always keep some steps.

import { latticeNamed } from '../../lattices/lattices.js';
import type { Fold } from '../../model/conformation.js';
import type { Guidance } from '../algorithm.js';
import type { SearchSpec } from '../job-spec.js';

const SHARE = { first: 0.85, most: 0.94, least: 0.3, decay: 0.9, drift: 0.03 };

/** Threading's share of the steps, which is the first number of the advice. */
export function threadingShareIn({ advice }: Guidance): number {
  return advice.at(0) ?? SHARE.first;
}

/**
 * The share for the next interval. `threadedEnergies` has each member's lowest energy from
 * threading in this interval.
 */
export function nextThreadingShare(
  spec: SearchSpec,
  guidance: Guidance,
  threadedEnergies: readonly number[],
  best: Fold,
): number {
  const share = threadingShareIn(guidance);
  if (best.energy >= guidance.sbest.energy) {
    const resting = latticeNamed(spec.lattice).tuning.threading?.restingShare ?? share;
    return share + SHARE.drift * (resting - share);
  }
  return threadedEnergies.includes(best.energy)
    ? SHARE.most
    : Math.max(SHARE.least, share * SHARE.decay);
}
