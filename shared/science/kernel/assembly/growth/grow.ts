// The main loop of beam growth.

import { bonds, length } from '../chain';
import { spend } from '../effort';
import { firstDirection } from '../geometry';
import { randomBelow } from '../random';
import { addPrefix, adoptCandidates, depth, emptyBeam, path, prefixCount, traceBest } from './beam';
import { clearGrid, commonBonds, listCandidates } from './extend';
import { cutoff, selectCandidates } from './select';

declare const STEPS_PER_PREFIX: i32;
const STEPS_PER_RESIDUE: i32 = 40;
/**
 * A beam is trapped if no prefix can be extended. It then goes back by up to this many residues,
 * times the number of traps in a row.
 */
const RETREAT: i32 = 16;
/** Being trapped adds this to the score, so that the beams of other members are preferred. */
const TRAP_PENALTY: i32 = 4096;
const LOUDEST_NOISE: i32 = 1 << 16;

/** Replaces the beam with a shortened copy of its best prefix. */
function retreat(traps: i32): void {
  const score = traceBest();
  emptyBeam(max(1, depth - 1 - randomBelow(RETREAT * traps)));
  clearGrid();
  addPrefix(depth, path.address, score + (traps == 1 ? TRAP_PENALTY : 0));
}

/**
 * Grows the beam until its prefixes have `goal` bonds. Keeps at most `width` prefixes on the way,
 * and `lastWidth` at the end. A trapped beam goes back, and tries again with more noise.
 */
export function growBeam(goal: i32, width: i32, lastWidth: i32, noise: i32): void {
  let traps = 0;
  let trappedAt = 0;
  while (depth < goal) {
    spend(STEPS_PER_RESIDUE + STEPS_PER_PREFIX * prefixCount);
    if (depth > trappedAt) traps = 0;
    const count = listCandidates(min(LOUDEST_NOISE, noise * (1 + traps * traps)));
    if (count > 0) {
      adoptCandidates(selectCandidates(count, depth + 1 < goal ? width : lastWidth), commonBonds);
    } else {
      trappedAt = max(trappedAt, depth);
      retreat(++traps);
    }
  }
}

/** The score of the best prefix. */
export function beamScore(): i32 {
  return traceBest();
}

/** About the rank of the worst prefix, after `growBeam`. */
export function beamCutoff(): i32 {
  return cutoff;
}

/**
 * Puts the best prefix, which must be the whole chain, in `bonds`. `isReversed` says that the chain
 * grew from its last residue.
 */
export function storeGrown(isReversed: bool): void {
  traceBest();
  // The same steps in reverse order make the reversed chain's mirror image, which has the same energy.
  for (let i = 0; i < length - 1; i++) {
    bonds[i] = u8(firstDirection(i) + path[isReversed ? length - 2 - i : i]);
  }
}
