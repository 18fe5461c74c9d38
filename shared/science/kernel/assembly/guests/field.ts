// The grid of cells, and each cell's field: for every kind of residue, the contact energy that an
// owner of that kind would have in the cell. A move is judged from a few reads of the fields. Only
// an accepted move pays for updating the fields around it.
//
// A fold from here must be scored again, for three reasons. Energies are rounded to 16 bits. Bonded
// pairs count as contacts. The grid has no walls, so each row of cells runs on into the next.

import { annex, openAnnex } from '../annex';
import {
  BOX_CELLS,
  CENTRE,
  directionAcross,
  distanceAcross,
  LONGEST_OFFSET,
  offsetOf,
  steps,
} from '../geometry';
import { BULGE_SITES } from '../rings';
import { NEIGHBOURS } from '../variant';

/**
 * The address of a cell, which fills one cache line: 27 16-bit fields, then the data of
 * occupants.ts.
 */
export type Cell = i32;
export const CELL_SHIFT: i32 = 6;
export const CELL_BYTES: i32 = 1 << CELL_SHIFT;

/**
 * The chain stays this far from the ends of the grid, because moves read the neighbours of a bulge.
 */
const MARGIN: i32 = (BULGE_SITES + 1) * LONGEST_OFFSET * CELL_BYTES;

/**
 * 32 rows of 32 contact energies, filled by the host. Row and column 0 are zero, for an empty cell.
 */
export const MATRIX = memory.data(32 * 32 * 2, 16);
let usedBytes = 0;

export function setKindCount(count: i32): void {
  usedBytes = 2 * (count + 1);
}

// @inline
export function centreCell(): Cell {
  return i32(annex()) + (i32(CENTRE) << CELL_SHIFT);
}

// @inline
export function isInside(cell: Cell): bool {
  return u32(cell - i32(annex()) - MARGIN) < u32(BOX_CELLS * CELL_BYTES - 2 * MARGIN);
}

// @inline
export function stepOf(direction: i32): i32 {
  return i32(steps[direction]) << CELL_SHIFT;
}

// @inline
export function areNeighbours(a: Cell, b: Cell): bool {
  return distanceAcross((b - a) >> CELL_SHIFT) == 1;
}

// @inline
export function directionBetween(from: Cell, to: Cell): i32 {
  return directionAcross((to - from) >> CELL_SHIFT);
}

// @inline
export function fieldAt(cell: Cell, kind: i32): i32 {
  return load<i16>(cell + kind);
}

// @inline
export function contact(kind: i32, otherKind: i32): i32 {
  return load<i16>((kind << 5) + otherKind, MATRIX);
}

/**
 * The correction to the fields' estimate when two neighbouring cells both change the kind of their
 * owner. Each cell's field still assumes the other cell's old owner.
 */
// @inline
export function crossTerm(before: i32, after: i32, otherBefore: i32, otherAfter: i32): i32 {
  const gained = contact(after, otherAfter) + contact(before, otherBefore);
  return gained - contact(after, otherBefore) - contact(before, otherAfter);
}

/** Adds `change` to the fields of the neighbours in directions `first` and `first + 1`. */
// @inline
function addTowards(address: i32, first: i32, change: v128): void {
  if (first >= NEIGHBOURS) return;
  const one = address + offsetOf(first) * CELL_BYTES;
  const other = address + offsetOf(first + 1) * CELL_BYTES;
  v128.store(one, i16x8.add(v128.load(one), change));
  v128.store(other, i16x8.add(v128.load(other), change));
}

/** Updates the fields around a cell whose owner changes from kind `before` to `after`. */
export function spreadChange(cell: Cell, before: i32, after: i32): void {
  if (before == after) return;
  for (let at = 0; at < usedBytes; at += 16) {
    const change = i16x8.sub(
      v128.load((after << 5) + at, MATRIX),
      v128.load((before << 5) + at, MATRIX),
    );
    addTowards(cell + at, 0, change);
    addTowards(cell + at, 2, change);
    addTowards(cell + at, 4, change);
    addTowards(cell + at, 6, change);
    addTowards(cell + at, 8, change);
    addTowards(cell + at, 10, change);
  }
}

// @inline
export function wipe(cell: Cell): void {
  const zeros = i32x4.splat(0);
  v128.store(cell, zeros);
  v128.store(cell, zeros, 16);
  v128.store(cell, zeros, 32);
  v128.store(cell, zeros, 48);
}

/** Call before any cell is used. */
export function openField(): void {
  openAnnex(BOX_CELLS * CELL_BYTES);
}
