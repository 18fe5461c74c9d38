// Gives up hopeless walks early in a tight box: one that every fold spans from wall to wall.
//
// Each fold then fits exactly one placement of the box around its first residue. So the listing can
// take the placements one by one, and knows the walls from the first step on. A set of the box's
// sites is one word, with bit x + width × (y + height × z) for each site.

import { stepVectors } from '../geometry';
import { Table } from '../table';
import { NEIGHBOURS } from '../variant';

const MOST_SITES: i32 = 64;
/** The number of ways to assign the three sides to x, y and z. */
const ORDERS: i32 = 6;

const sides = changetype<Table<i32>>(memory.data(3 * 4));
/** The sides along x, y and z in the present placement. */
const placedSides = changetype<Table<i32>>(memory.data(3 * 4));
/** Per direction, the sites from which a step stays in the box, and how far it moves their bits. */
const canStep = changetype<Table<u64>>(memory.data(NEIGHBOURS * 8, 8));
const rotations = changetype<Table<u64>>(memory.data(NEIGHBOURS * 8, 8));
/** Per residue, its site, and the sites that are still free after it. */
const siteOf = changetype<Table<u64>>(memory.data(MOST_SITES * 8, 8));
const freeAfter = changetype<Table<u64>>(memory.data(MOST_SITES * 8, 8));

export let isTight = false;
let volume = 0;
let spareSites = 0;

/** Takes the sides longest first, or zeros if there is no box. */
export function defineTightBox(residues: i32, longest: i32, middle: i32, shortest: i32): void {
  const sites = i64(longest) * middle * shortest;
  isTight = sites <= MOST_SITES && longest > 0 && residues > (longest - 1) * middle * shortest;
  volume = i32(sites);
  spareSites = volume - residues;
  sides[0] = longest;
  sides[1] = middle;
  sides[2] = shortest;
}

export function placementCount(): i32 {
  return ORDERS * volume;
}

// @inline
function sideInOrder(order: i32, axis: i32): i32 {
  return sides[(order + (order < 3 ? axis : 3 - axis)) % 3];
}

/** Whether an earlier order lays the box in the same way, as happens where sides are equal. */
function isRepeat(order: i32): bool {
  for (let earlier = 0; earlier < order; earlier++) {
    const isSame =
      sideInOrder(earlier, 0) == sideInOrder(order, 0) &&
      sideInOrder(earlier, 1) == sideInOrder(order, 1);
    if (isSame) return true;
  }
  return false;
}

function coordinateOf(site: i32, axis: i32): i32 {
  for (let lower = 0; lower < axis; lower++) site /= placedSides[lower];
  return site % placedSides[axis];
}

function tabulateStep(direction: i32): void {
  let distance = 0;
  let sites = u64.MAX_VALUE >> (MOST_SITES - volume);
  for (let axis = 2; axis >= 0; axis--) {
    const step = stepVectors[3 * direction + axis];
    distance = distance * placedSides[axis] + step;
    for (let site = 0; site < volume; site++) {
      if (u32(coordinateOf(site, axis) + step) >= u32(placedSides[axis])) {
        sites &= ~(u64(1) << site);
      }
    }
  }
  canStep[direction] = sites;
  rotations[direction] = u64(distance);
}

/** Bonds join even sites to odd ones, so a chain needs enough sites of its first residue's parity. */
function hasParityFor(first: i32): bool {
  const isEven =
    (coordinateOf(first, 0) + coordinateOf(first, 1) + coordinateOf(first, 2)) % 2 == 0;
  return (volume + i32(isEven)) / 2 >= (volume - spareSites + 1) / 2;
}

/**
 * Lays the box around the first residue. Call it for each placement in rising order from 0. False
 * if the placement repeats an earlier one, or can hold no fold.
 */
export function placeBox(placement: i32): bool {
  const order = placement / volume;
  const first = placement % volume;
  if (isRepeat(order)) return false;
  if (first == 0) {
    for (let axis = 0; axis < 3; axis++) placedSides[axis] = sideInOrder(order, axis);
    for (let direction = 0; direction < NEIGHBOURS; direction++) tabulateStep(direction);
  }
  siteOf[0] = u64(1) << first;
  freeAfter[0] = (u64.MAX_VALUE >> (MOST_SITES - volume)) ^ siteOf[0];
  return hasParityFor(first);
}

// @inline
function stepped(sites: u64, direction: i32): u64 {
  return rotl(sites & canStep[direction], rotations[direction]);
}

/**
 * Whether the chain might still be completed if `bond` takes `direction`. As with `fitsWithBond`,
 * the latest call for every earlier bond must have had that bond's actual direction.
 */
export function mayFillWithBond(bond: i32, direction: i32): bool {
  const site = stepped(siteOf[bond], direction);
  if (site == 0) return false;
  const open = freeAfter[bond];
  const free = open ^ site;
  siteOf[bond + 1] = site;
  freeAfter[bond + 1] = free;
  let withOneWay: u64 = 0;
  let withTwoWays: u64 = 0;
  for (let other = 0; other < NEIGHBOURS; other++) {
    const reached = stepped(open, other);
    withTwoWays |= withOneWay & reached;
    withOneWay |= reached;
  }
  // A site with no way in stays empty. So does one with no way out, unless the chain ends there.
  return (
    i32(popcnt(free & ~withOneWay)) <= spareSites &&
    i32(popcnt(free & ~withTwoWays)) <= spareSites + 1
  );
}
