// The residues of the chain with guests. This file owns their tables.
//
// A residue is named by a tag: its byte offset in each table. Consecutive residues are NEXT apart.

import { MAX_RESIDUES } from '../variant';

export type Tag = i32;

/** Its lane and price are zero, so that an empty place needs no branch. */
export const NOBODY: Tag = 0;
export const FIRST: Tag = 4;
export const NEXT: i32 = 4;

/** With room for NOBODY, and for a vector that starts at the last residue. */
export const TABLE_BYTES: i32 = (MAX_RESIDUES + 5) * NEXT;
export const CELL_OF = memory.data(TABLE_BYTES, 16);
const LANE_OF = memory.data(TABLE_BYTES, 16);
export const PRICE_OF = memory.data(TABLE_BYTES, 16);

export let lastTag: Tag = NOBODY;

export function setResidueCount(count: i32): void {
  lastTag = count * NEXT;
}

// @inline
export function exists(residue: Tag): bool {
  return u32(residue - FIRST) < u32(lastTag);
}

// @inline
export function cellOf(residue: Tag): i32 {
  return load<i32>(residue, CELL_OF);
}

// @inline
export function setCellOf(residue: Tag, cell: i32): void {
  store<i32>(residue, cell, CELL_OF);
}

/** Where the residue's kind is in a cell's field, and in a row of the matrix, in bytes. */
// @inline
export function laneOf(residue: Tag): i32 {
  return load<i32>(residue, LANE_OF);
}

export function setLaneOf(residue: Tag, lane: i32): void {
  store<i32>(residue, lane, LANE_OF);
}

/** What the residue costs while it is a guest. */
// @inline
export function priceOf(residue: Tag): i32 {
  return load<i32>(residue, PRICE_OF);
}
