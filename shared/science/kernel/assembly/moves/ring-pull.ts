// Pulls for BCC and diamond: the chain goes round the other side of a ring, and if that side is the
// longer, the residues behind follow until the chain closes.

import { length, sites } from '../chain';
import { directionOf, neighbourOf, Site, touches } from '../geometry';
import { isFree } from '../grid';
import { BULGE_SITES, bulgeSite, RINGS_OF_A_BOND } from '../rings';
import { NEIGHBOURS } from '../variant';
import { BLOCKED, plan, targets } from './plan';

/**
 * Plans movers until the chain is connected again. The first `fresh` movers go to the new sites in
 * `targets`. Each later mover takes the old site of the residue `lag` places ahead.
 */
// @inline
function planUntilClosed(residue: i32, sense: i32, fresh: i32, lag: i32): i32 {
  const tail = sense > 0 ? length - 1 : 0;
  let count = 0;
  for (let isClosed = false; !isClosed; residue += sense) {
    const target: Site = count < fresh ? targets[count] : sites[residue - lag * sense];
    if (count < fresh && !isFree(target)) return BLOCKED;
    plan(count++, residue, target);
    isClosed = residue == tail || touches(target, sites[residue + sense]);
  }
  return count;
}

/** As `planPull`. */
export function planRingPull(residue: i32, sense: i32, choice: u32): i32 {
  const site = sites[residue];
  if (u32(residue - sense) >= u32(length)) {
    targets[1] = neighbourOf(site, choice % NEIGHBOURS);
    targets[0] = neighbourOf(targets[1], choice / NEIGHBOURS);
    return isFree(targets[1]) ? planUntilClosed(residue, sense, 2, 2) : BLOCKED;
  }
  const pivot = sites[residue - sense];
  const direction = directionOf(pivot, site);
  for (let k = 0; k < BULGE_SITES; k++) {
    targets[k] = pivot + bulgeSite(direction, choice % RINGS_OF_A_BOND, k);
  }
  // Where the chain already runs along the ring, those sites are shared, and fewer are new.
  let shared = 0;
  for (let next = residue + sense; shared < BULGE_SITES && u32(next) < u32(length); next += sense) {
    if (sites[next] != targets[BULGE_SITES - 1 - shared]) break;
    shared++;
  }
  const fresh = BULGE_SITES - shared;
  return fresh < shared ? BLOCKED : planUntilClosed(residue, sense, fresh, fresh - shared);
}
