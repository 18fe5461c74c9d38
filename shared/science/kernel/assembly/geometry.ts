// The lattice's sites, steps and distances. A site is one number, a linear function of x, y and z,
// so a step is one addition. In a boxed kernel that number is the index of a cell of the grid.

import { Table } from './table';
import {
  BOXED,
  COORDINATES_OF_A_STEP,
  DIRECTIONS,
  HAS_SUBLATTICES,
  HAS_TRIANGLES,
  IS_FLAT,
  NEIGHBOURS,
  WRAPS,
} from './variant';

export type Site = i64;

/** Odd, so that a cell's parity is that of x + y + z. A flat box ignores z. */
export const BOX_SIDE: i32 = IS_FLAT ? 401 : WRAPS ? 161 : 97;
export const BOX_DEPTH: i32 = IS_FLAT ? 1 : BOX_SIDE;

/**
 * 1 if only the points with an even x + y + z are sites, as on FCC, and otherwise 0. A cell's index
 * is shifted right by this, so that the other points take no memory.
 */
export const HALVING: i32 = i32(COORDINATES_OF_A_STEP == 2 && !IS_FLAT);
export const BOX_CELLS: i32 = (BOX_SIDE * BOX_SIDE * BOX_DEPTH + HALVING) >> HALVING;

const STRIDE_Y: i32 = BOX_SIDE;
const STRIDE_Z: i32 = IS_FLAT ? 0 : BOX_SIDE * BOX_SIDE;

/** One coordinate of every step, plus 1, in two bits for each direction. */
declare const STEPS_X: i32;
declare const STEPS_Y: i32;
declare const STEPS_Z: i32;

/** Bits per coordinate of an unboxed site. */
const AXIS_BITS: i64 = 21;

/** `distance` and `directionOf` hold for sites up to this many steps apart. */
export declare const REACH: i32;
const REACH_SPAN: i32 = (REACH * (1 + STRIDE_Y + STRIDE_Z)) >> HALVING;

/**
 * Whether the literature defines pull moves for this lattice. Other lattices use
 * moves/ring-pull.ts.
 */
export declare const HAS_PULL_MOVES: bool;
export const SIDEWAYS: i32 = IS_FLAT ? 2 : 4;

export const steps = changetype<Table<Site>>(memory.data(DIRECTIONS * 8));
/** Per direction, its x, y and z. */
export const stepVectors = changetype<Table<i32>>(memory.data(DIRECTIONS * 3 * 4));
/** Per direction, the steps at right angles to it (FCC and triangular: at 60°). */
const sidewaysSteps = changetype<Table<Site>>(memory.data(NEIGHBOURS * SIDEWAYS * 8));
const distances = changetype<Table<u8>>(memory.data(BOXED ? 2 * REACH_SPAN + 1 : 1));
/** Direction + 1, by difference of cells (boxed) or by position in the 3 × 3 × 3 cube. */
const directions = changetype<Table<u8>>(memory.data(BOXED ? 2 * REACH_SPAN + 1 : 27));

// @inline
export function siteAt(x: i32, y: i32, z: i32): Site {
  if (BOXED) return (x + y * STRIDE_Y + z * STRIDE_Z) >> HALVING;
  return i64(x) + (i64(y) << AXIS_BITS) + (i64(z) << (2 * AXIS_BITS));
}

// @inline
function unpack(coordinates: i32, direction: i32): i32 {
  return ((coordinates >> (2 * direction)) & 3) - 1;
}

/** A step, as a difference of cell indices. For a constant direction it compiles to a constant. */
// @inline
export function offsetOf(direction: i32): i32 {
  const x = unpack(STEPS_X, direction);
  return (
    (x + unpack(STEPS_Y, direction) * STRIDE_Y + unpack(STEPS_Z, direction) * STRIDE_Z) >> HALVING
  );
}

/** No step is a larger difference of cells. */
export const LONGEST_OFFSET: i32 = (1 + STRIDE_Y + STRIDE_Z) >> HALVING;

export const CENTRE: Site = BOXED
  ? (((BOX_SIDE - 1) / 2) * (1 + STRIDE_Y + STRIDE_Z)) >> HALVING
  : 0;

/** One coordinate of an unboxed site. */
// @inline
export function coordinate(site: Site, axis: i32): i32 {
  const half: i64 = 1 << (AXIS_BITS - 1);
  const shifted = site + half + (half << AXIS_BITS) + (half << (2 * AXIS_BITS));
  return i32(((shifted >> (axis * AXIS_BITS)) & (2 * half - 1)) - half);
}

/** The first of the directions that lead away from a site. Even residues are on even sites. */
// @inline
export function firstDirection(site: Site): i32 {
  return HAS_SUBLATTICES ? NEIGHBOURS * (i32(site) & 1) : 0;
}

/** 1 or −1. The steps from a site are the first NEIGHBOURS steps times this sign. */
// @inline
export function stepSign(site: i32): i32 {
  return HAS_SUBLATTICES ? 1 - 2 * (site & 1) : 1;
}

// @inline
export function neighbourOf(site: Site, index: i32): Site {
  return site + steps[firstDirection(site) + index];
}

/**
 * The fewest steps that cover an offset on diamond. A path takes a net number of steps along each
 * of the four bond axes, and those numbers add up to 0 or ±1.
 */
function stepsOnDiamond(x: i32, y: i32, z: i32): i32 {
  const sum = ((1 - x - y - z) & 3) - 1;
  return (
    (abs(sum + x + y + z) + abs(sum + x - y - z) + abs(sum - x + y - z) + abs(sum - x - y + z)) >> 2
  );
}

// @inline
export function stepsToCover(x: i32, y: i32, z: i32): i32 {
  if (HAS_SUBLATTICES) return stepsOnDiamond(x, y, z);
  // The triangular lattice is the plane x + y + z = 0, and a flat box does not keep z.
  if (IS_FLAT && HAS_TRIANGLES) z = -x - y;
  const total = abs(x) + abs(y) + abs(z);
  if (COORDINATES_OF_A_STEP == 1) return total;
  return max(total / COORDINATES_OF_A_STEP, max(abs(x), max(abs(y), abs(z))));
}

/** The fewest steps between two sites. */
// @inline
export function distance(from: Site, to: Site): i32 {
  const offset = to - from;
  if (BOXED) return distances[i32(offset) + REACH_SPAN];
  return stepsToCover(coordinate(offset, 0), coordinate(offset, 1), coordinate(offset, 2));
}

/** As `distance`, for two cells of the box that are `offset` apart. */
// @inline
export function distanceAcross(offset: i32): i32 {
  return distances[offset + REACH_SPAN];
}

/** The address that `distanceAcross` reads, for SIMD code that reads several distances at once. */
// @inline
export function distanceAddress(offset: i32): usize {
  return distances.address + REACH_SPAN + offset;
}

// @inline
export function touches(a: Site, b: Site): bool {
  return distance(a, b) == 1;
}

// @inline
function directionSlot(offset: Site): i32 {
  if (BOXED) return i32(offset) + REACH_SPAN;
  return 13 + coordinate(offset, 0) + 3 * coordinate(offset, 1) + 9 * coordinate(offset, 2);
}

/** The direction of the bond between two sites that touch. */
// @inline
export function directionOf(from: Site, to: Site): i32 {
  return i32(directions[directionSlot(to - from)]) - 1;
}

/** As `directionOf`, for two cells of the box that are `offset` apart. */
// @inline
export function directionAcross(offset: i32): i32 {
  return i32(directions[offset + REACH_SPAN]) - 1;
}

// @inline
export function sideways(direction: i32, choice: i32): Site {
  return sidewaysSteps[direction * SIDEWAYS + choice];
}

function tabulateDistances(): void {
  const depth = IS_FLAT ? 0 : REACH;
  for (let z = -depth; z <= depth; z++) {
    for (let y = -REACH; y <= REACH; y++) {
      for (let x = -REACH; x <= REACH; x++) {
        if ((x + y + z) & HALVING) continue;
        distances[i32(siteAt(x, y, z)) + REACH_SPAN] = u8(stepsToCover(x, y, z));
      }
    }
  }
}

/** Builds the tables, once the host has filled `stepVectors`. */
export function buildGeometry(): void {
  if (BOXED) tabulateDistances();
  for (let d = 0; d < DIRECTIONS; d++) {
    steps[d] = siteAt(stepVectors[3 * d], stepVectors[3 * d + 1], stepVectors[3 * d + 2]);
    directions[directionSlot(steps[d])] = u8(d + 1);
  }
  if (!HAS_PULL_MOVES) return;
  for (let a = 0, found = 0; a < NEIGHBOURS; a++) {
    for (let b = 0; b < NEIGHBOURS; b++) {
      const isSideways = HAS_TRIANGLES
        ? touches(steps[a], steps[b])
        : abs(steps[a]) != abs(steps[b]);
      if (isSideways) sidewaysSteps[found++] = steps[b];
    }
  }
}
