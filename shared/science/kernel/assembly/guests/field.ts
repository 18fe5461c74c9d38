// The box of the chain with guests. This file owns each cell's field: for every kind of residue, the
// energy that one would have there. A move is judged from a few reads, and only one that is
// accepted pays to update the fields around it.
//
// Energies here are the host's 16-bit roundings of the matrix, and bonded pairs count like any
// other. The box has no walls: a row runs on into the next. So a fold from here must be scored again.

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

/** The address of a cache line: 27 lanes of field, then what occupants.ts keeps. */
export type Cell = i32;
export const CELL_SHIFT: i32 = 6;
export const CELL_BYTES: i32 = 1 << CELL_SHIFT;

/** Moves look as far beyond the chain as a bulge reaches, and then at its neighbours. */
const MARGIN: i32 = (BULGE_SITES + 1) * LONGEST_OFFSET * CELL_BYTES;

/** Filled by the host: 32 rows of 32 contact energies. Row and column 0 stay zero, for nobody. */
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
export function fieldAt(cell: Cell, lane: i32): i32 {
  return load<i16>(cell + lane);
}

// @inline
export function contact(lane: i32, otherLane: i32): i32 {
  return load<i16>((lane << 5) + otherLane, MATRIX);
}

/** What the fields miss when two neighbouring cells both change their owner's lane. */
// @inline
export function interplay(before: i32, after: i32, otherBefore: i32, otherAfter: i32): i32 {
  const gained = contact(after, otherAfter) + contact(before, otherBefore);
  return gained - contact(after, otherBefore) - contact(before, otherAfter);
}

/** Adds to the fields in two directions, from `first` on. */
// @inline
function addTowards(address: i32, first: i32, change: v128): void {
  if (first >= NEIGHBOURS) return;
  const one = address + offsetOf(first) * CELL_BYTES;
  const other = address + offsetOf(first + 1) * CELL_BYTES;
  v128.store(one, i16x8.add(v128.load(one), change));
  v128.store(other, i16x8.add(v128.load(other), change));
}

/** Tells the neighbours of a cell that its owner's lane has changed. */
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
