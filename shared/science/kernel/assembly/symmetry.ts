// Lets a search visit only one of the conformations that are rotations or reflections of each
// other.
//
// The search carries a set of symmetries, one bit each: those that fix everything placed so far.
// Where these map several choices onto each other, the search takes only the first.

import { Table } from './table';
import { DIRECTIONS } from './variant';

export const MAX_SYMMETRIES: i32 = 48;
export const IDENTITY: u64 = 1;

/** Filled by the host: for each symmetry, the image of each direction. Symmetry 0 is the identity. */
export const turns = changetype<Table<u8>>(memory.data(MAX_SYMMETRIES * DIRECTIONS));
export let symmetryCount: i32 = 1;

export function defineSymmetries(count: i32): void {
  symmetryCount = count;
}

// @inline
export function allSymmetries(): u64 {
  return (u64(1) << symmetryCount) - 1;
}

/**
 * Returns the subset of `symmetries` that fix a choice. Returns 0 if any of them maps it to an
 * earlier choice, in which case the search must skip it. `images` has `stride` entries for each
 * symmetry.
 */
export function stillFixing(symmetries: u64, images: Table<u8>, stride: i32, choice: i32): u64 {
  let fixing: u64 = 0;
  for (; symmetries != 0; symmetries &= symmetries - 1) {
    const symmetry = ctz(symmetries);
    const image: i32 = images[i32(symmetry) * stride + choice];
    if (image < choice) return 0;
    if (image == choice) fixing |= u64(1) << symmetry;
  }
  return fixing;
}

// @inline
export function fixingAfterStep(symmetries: u64, direction: i32): u64 {
  return symmetries == IDENTITY ? IDENTITY : stillFixing(symmetries, turns, DIRECTIONS, direction);
}

export function turnsAddress(): usize {
  return turns.address;
}
