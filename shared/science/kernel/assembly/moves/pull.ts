// Pull moves: Lesh, Mitzenmacher & Whitesides 2003 without the irreversible end pulls (Györffy,
// Závodszky & Szilágyi 2012) on the square and cubic lattices; Böckenhauer et al. 2008 on FCC
// and the triangular lattice.

import { length, sites } from '../chain';
import { directionOf, HAS_PULL_MOVES, SIDEWAYS, sideways, Site, steps, touches } from '../geometry';
import { isFree } from '../grid';
import { pick, randomBits } from '../random';
import { HAS_TRIANGLES, NEIGHBOURS } from '../variant';
import { BLOCKED, plan } from './plan';
import { planRingPull } from './ring-pull';

/** The values of `choice` below this cover every pull of one residue in one sense. */
export const PULL_CHOICES: i32 = NEIGHBOURS * NEIGHBOURS;

/** Plans the residues behind the pulled ones into vacated sites, until the chain closes. */
// @inline
function planFollowers(last: i32, lastTarget: Site, sense: i32, tail: i32): i32 {
  const lag = HAS_TRIANGLES ? 1 : 2;
  let count = lag;
  while (last != tail && !touches(lastTarget, sites[last + sense])) {
    last += sense;
    lastTarget = sites[last - lag * sense];
    plan(count++, last, lastTarget);
  }
  return count;
}

/**
 * Plans a pull of `residue`. `sense` is 1 or −1: residue + sense follows it, then residue + 2
 * sense, and so on. Returns the number of movers, or BLOCKED.
 */
// @inline
export function planPull(residue: i32, sense: i32, choice: u32): i32 {
  if (!HAS_PULL_MOVES) return planRingPull(residue, sense, choice);
  const tail = sense > 0 ? length - 1 : 0;
  const isHead = residue == length - 1 - tail;
  const site = sites[residue];
  const pivot = isHead ? site : sites[residue - sense];
  const side = isHead
    ? steps[choice % NEIGHBOURS]
    : sideways(directionOf(pivot, site), choice % SIDEWAYS);
  if (!isFree(pivot + side)) return BLOCKED;
  if (HAS_TRIANGLES) {
    plan(0, residue, pivot + side);
    return planFollowers(residue, pivot + side, sense, tail);
  }

  const corner = site + side;
  if (isHead) {
    const target = corner + steps[choice / NEIGHBOURS];
    const isHook = touches(target, sites[residue + sense]);
    if (isHook || !isFree(target)) return BLOCKED;
    plan(0, residue, target);
  } else {
    plan(0, residue, pivot + side);
    if (residue == tail || corner == sites[residue + sense]) return 1;
    if (!isFree(corner)) return BLOCKED;
  }
  plan(1, residue + sense, corner);
  return planFollowers(residue + sense, corner, sense, tail);
}

// @inline
export function planRandomPull(): i32 {
  const bits = randomBits();
  const sense = (i32(bits >> 62) & 2) - 1;
  return planPull(pick(bits, length), sense, pick(bits >> 20, PULL_CHOICES));
}
