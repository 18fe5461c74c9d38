// Of the conformations that a rotation or reflection turns into each other, only one is visited.
// A search carries the set of symmetries that leave all it has placed where it is, one bit each, and of
// the choices that those turn into each other it takes the first.

import { Table } from './table';
import { DIRECTIONS } from './variant';

export const MAX_SYMMETRIES: i32 = 48;
export const IDENTITY: u64 = 1;

/** Filled by the host: by symmetry, what each direction becomes. The first is the identity. */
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
 * Those of the symmetries that leave a choice where it is, or none if one turns it into an earlier
 * choice. `images` has `stride` entries for each symmetry.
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
