// SIMD operations on all the neighbours of a cell at once, for detour.ts. A vector has eight 16-bit
// lanes, and lane d stands for the neighbour in direction d. So the lattice must have six or eight
// neighbours.

import { distanceAcross, LONGEST_OFFSET, offsetOf, REACH, steps } from '../geometry';
import { Table } from '../table';
import { NEIGHBOURS } from '../variant';
import { Cell, CELL_BYTES, CELL_SHIFT } from './field';

const SPAN: i32 = REACH * LONGEST_OFFSET;
/**
 * Indexed by the offset from a cell A to a cell B. Bit d is set if A's neighbour in direction d
 * touches B. Bit 8 + d is set if that neighbour is three steps from B.
 */
const nearLanes = changetype<Table<u16>>(memory.data((2 * SPAN + 1) * 2));

/** Fills `nearLanes` for every offset within `stepsLeft` steps of `offset`. */
function tabulateFrom(offset: i32, stepsLeft: i32): void {
  let lanes = 0;
  for (let lane = 0; lane < NEIGHBOURS; lane++) {
    const gap = distanceAcross(offset - i32(steps[lane]));
    lanes |= (i32(gap == 1) | (i32(gap == 3) << 8)) << lane;
  }
  nearLanes[SPAN + offset] = u16(lanes);
  for (let d = 0; d < NEIGHBOURS && stepsLeft > 0; d++) {
    tabulateFrom(offset + i32(steps[d]), stepsLeft - 1);
  }
}

export function tabulateLanes(): void {
  tabulateFrom(0, 4);
}

/**
 * The entry of `nearLanes` for `other` as seen from `from`. Pass it to `lanesBeside` or
 * `lanesThreeAway`.
 */
// @inline
export function bearingOf(other: Cell, from: Cell): v128 {
  return v128.load16_splat(nearLanes.address + 2 * (SPAN + ((other - from) >> CELL_SHIFT)));
}

// @inline
export function lanesBeside(bearing: v128): v128 {
  const bits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  return i16x8.eq(v128.and(bearing, bits), bits);
}

// @inline
export function lanesThreeAway(bearing: v128): v128 {
  return lanesBeside(i16x8.shr_u(bearing, 8));
}

/** Reads the 16 bits at byte offset `place` in each neighbour of a cell. */
// @inline
export function gather(cell: Cell, place: i32): v128 {
  const at = cell + place;
  let lanes = v128.load16_splat(at + offsetOf(0) * CELL_BYTES);
  lanes = v128.load16_lane(at + offsetOf(1) * CELL_BYTES, lanes, 1);
  lanes = v128.load16_lane(at + offsetOf(2) * CELL_BYTES, lanes, 2);
  lanes = v128.load16_lane(at + offsetOf(3) * CELL_BYTES, lanes, 3);
  lanes = v128.load16_lane(at + offsetOf(4) * CELL_BYTES, lanes, 4);
  lanes = v128.load16_lane(at + offsetOf(5) * CELL_BYTES, lanes, 5);
  if (NEIGHBOURS > 6) lanes = v128.load16_lane(at + offsetOf(6) * CELL_BYTES, lanes, 6);
  if (NEIGHBOURS > 7) lanes = v128.load16_lane(at + offsetOf(7) * CELL_BYTES, lanes, 7);
  return lanes;
}

/** What `cheapestLane` gives if no lane is allowed. */
export const NO_LANE: i32 = i16.MAX_VALUE;
/**
 * The result of `cheapestLane` has the lane in these low bits, and the cost, rounded down, above
 * them.
 */
export const LANE_MASK: i32 = 7;

// @inline
export function cheapestLane(costs: v128, allowed: v128): i32 {
  const rounded = v128.andnot(costs, i16x8.splat(i16(LANE_MASK)));
  const ranks = v128.or(rounded, i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  let lanes = v128.bitselect(ranks, i16x8.splat(i16(NO_LANE)), allowed);
  lanes = i16x8.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 2, 3));
  lanes = i16x8.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 1, 1, 1, 1));
  return min<i32>(i16x8.extract_lane_s(lanes, 0), i16x8.extract_lane_s(lanes, 1));
}
