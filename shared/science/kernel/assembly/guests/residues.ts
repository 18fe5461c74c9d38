// The tables of the chain with guests: each residue's cell, kind and price.
//
// A residue is named by a tag, which is its byte offset in each table. Consecutive residues are
// NEXT apart.

import { MAX_RESIDUES } from '../variant';

export type Tag = i32;

/**
 * Stands for an absent owner or guest. Its kind and price are zero, so an empty cell needs no
 * branch.
 */
export const NOBODY: Tag = 0;
export const FIRST: Tag = 4;
export const NEXT: i32 = 4;

/** A table has room for NOBODY, and for a SIMD vector that starts at the last residue. */
export const TABLE_BYTES: i32 = (MAX_RESIDUES + 5) * NEXT;
export const CELL_OF = memory.data(TABLE_BYTES, 16);
const KIND_OF = memory.data(TABLE_BYTES, 16);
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

/**
 * The residue's kind (amino acid), as a byte offset into a cell's fields or a row of the matrix.
 */
// @inline
export function kindOf(residue: Tag): i32 {
  return load<i32>(residue, KIND_OF);
}

export function setKindOf(residue: Tag, kind: i32): void {
  store<i32>(residue, kind, KIND_OF);
}

/** What the residue costs while it is a guest. */
// @inline
export function priceOf(residue: Tag): i32 {
  return load<i32>(residue, PRICE_OF);
}
