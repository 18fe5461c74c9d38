// A slide is a pull move that is exactly as likely as its reverse. It adds sites in one place, as a
// bulge in a bond or as growth of the head. The residues behind move up, and free as many sites:
// the first bulge behind, or else the end of the tail.

import { length, sites } from '../chain';
import { directionOf, neighbourOf, Site, touches } from '../geometry';
import { isFree } from '../grid';
import { BLOCKED, plan, targets } from '../moves/plan';
import { randomBelow } from '../random';
import { BULGE_SITES, bulgeSite, RINGS_OF_A_BOND } from '../rings';
import { NEIGHBOURS } from '../variant';

const SQUARED: i32 = NEIGHBOURS * NEIGHBOURS;
/** The ways to grow the head: all walks of BULGE_SITES steps. */
const GROWTHS: i32 = BULGE_SITES == 1 ? NEIGHBOURS : BULGE_SITES == 2 ? SQUARED : SQUARED * SQUARED;
const HALF: i32 = BULGE_SITES / 2;

/**
 * Plans the move once the new sites are the first `targets`. `behind` counts the residues from
 * `first` to the tail.
 */
// @inline
function planFollowers(first: i32, sense: i32, behind: i32): i32 {
  if (behind < BULGE_SITES) return BLOCKED;
  for (let k = 0; k < BULGE_SITES; k++) plan(k, first + k * sense, targets[k]);
  let count = BULGE_SITES;
  for (; count < behind && !touches(targets[count - 1], sites[first + count * sense]); count++) {
    plan(count, first + count * sense, sites[first + (count - BULGE_SITES) * sense]);
  }
  // Refuse a new bulge that overlaps another: the reverse move would stop there, and not undo this
  // move.
  for (let k = 0; k < BULGE_SITES - 1 && k + BULGE_SITES < count; k++) {
    if (touches(targets[k], sites[first + (k + 1) * sense])) return BLOCKED;
  }
  return count;
}

function planGrowth(head: i32, sense: i32, growth: u32): i32 {
  let site: Site = sites[head];
  for (let k = BULGE_SITES - 1; k >= 0; k--, growth /= NEIGHBOURS) {
    targets[k] = site = neighbourOf(site, growth % NEIGHBOURS);
    if (!isFree(site) || (k < BULGE_SITES - 2 && site == targets[k + 2])) return BLOCKED;
  }
  return planFollowers(head, sense, length);
}

/** Every bulge of every bond and every growth of a head is equally likely. */
export function planSlide(): i32 {
  const draw = randomBelow(2 * (GROWTHS + (length - 1) * RINGS_OF_A_BOND));
  const sense = 2 * (draw & 1) - 1;
  const head = sense > 0 ? 0 : length - 1;
  const choice = (draw >> 1) - GROWTHS;
  if (choice < 0) return planGrowth(head, sense, draw >> 1);
  const ahead = 1 + i32(u32(choice) / RINGS_OF_A_BOND);
  const first = head + ahead * sense;
  const pivot = sites[first - sense];
  const direction = directionOf(pivot, sites[first]);
  let taken = 0;
  for (let k = 0; k < BULGE_SITES; k++) {
    targets[k] = pivot + bulgeSite(direction, u32(choice) % RINGS_OF_A_BOND, k);
    taken |= i32(!isFree(targets[k])) << k;
  }
  if (taken == 0) return planFollowers(first, sense, length - ahead);

  // Where the chain runs along just half of the ring, it flips to the other half.
  if (taken != ((1 << HALF) - 1) << HALF || ahead + HALF >= length) return BLOCKED;
  for (let k = 0; k < HALF; k++) {
    if (sites[first + (k + 1) * sense] != targets[BULGE_SITES - 1 - k]) return BLOCKED;
    plan(k, first + k * sense, targets[k]);
  }
  return HALF;
}
