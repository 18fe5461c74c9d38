// Keeps a chain that grows bond by bond inside the user's box, for the exact search and for
// stability. The box may lie anywhere and in any orientation. So a chain fits if its three extents,
// longest first, are within the box's three sides.

import { stepVectors } from './geometry';
import { DIRECTIONS } from './variant';

const MOST_BONDS: i32 = 64;

// Each vector holds x, y, z, 0, −x, −y, −z, 0, so that one maximum tracks both ends of every axis.
const STEPS = memory.data(DIRECTIONS * 16, 16);
/** Two vectors per residue: its position, and the maximum of all positions up to that residue. */
const TRAIL = memory.data((MOST_BONDS + 1) * 32, 16);

export let isConfined = false;
let longestSide = 0;
let middleSide = 0;
let shortestSide = 0;

/** Takes the sides in sites, longest first. Zeros mean that there is no box. */
export function confine(longest: i32, middle: i32, shortest: i32): void {
  isConfined = longest > 0;
  longestSide = longest;
  middleSide = middle;
  shortestSide = shortest;
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    for (let axis = 0; axis < 3; axis++) {
      const step = i16(stepVectors[3 * direction + axis]);
      store<i16>(STEPS + 16 * direction + 2 * axis, step);
      store<i16>(STEPS + 16 * direction + 2 * axis, -step, 8);
    }
  }
}

/**
 * Whether the chain still fits if `bond` takes `direction`. Each call records its direction in
 * TRAIL, so the latest call for every earlier bond must have had that bond's actual direction.
 */
// @inline
export function fitsWithBond(bond: i32, direction: i32): bool {
  const before = TRAIL + 32 * bond;
  const position = i16x8.add(v128.load(before), v128.load(STEPS + 16 * direction));
  const furthest = i16x8.max_s(v128.load(before, 16), position);
  v128.store(before, position, 32);
  v128.store(before, furthest, 48);
  const extents = i16x8.add(furthest, i64x2.shuffle(furthest, furthest, 1, 0));
  const x: i32 = i16x8.extract_lane_s(extents, 0);
  const y: i32 = i16x8.extract_lane_s(extents, 1);
  const z: i32 = i16x8.extract_lane_s(extents, 2);
  const longest = max(x, max(y, z));
  const shortest = min(x, min(y, z));
  const middle = x + y + z - longest - shortest;
  return longest < longestSide && middle < middleSide && shortest < shortestSide;
}
