// Loads a chain with guests from the host and stores it back, through `bonds` and `savedPrices`. A
// bond's high bit is set if the residue that the bond leads to is a guest.

import { bonds, length } from '../chain';
import { spend } from '../effort';
import { siteAt, stepVectors } from '../geometry';
import { Table } from '../table';
import { HAS_TRIANGLES, MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { tabulateChances } from './chance';
import {
  CELL_SHIFT,
  centreCell,
  directionBetween,
  isInside,
  setKindCount,
  stepOf,
  wipe,
  openField,
} from './field';
import { FOLD_CELLS, forgetFolds, hasNewFold, markFoldTaken, noteIfFold } from './folds';
import { tabulateHops } from './hop';
import { tabulateLanes } from './lanes';
import { forgetOccupants, guestOf, ownerOf, pairOf, seat } from './occupants';
import { loadPrices, storePrices } from './prices';
import {
  CELL_OF,
  cellOf,
  FIRST,
  lastTag,
  NEXT,
  NOBODY,
  setCellOf,
  setKindOf,
  setResidueCount,
} from './residues';

const IS_GUEST: i32 = 128;
const STEPS_PER_RESIDUE: i32 = 4;

/** Each residue's row in the matrix of field.ts, counted from 1. The host fills this. */
export const rows = changetype<Table<u8>>(memory.data(MAX_RESIDUES));
let hasTables = false;

function clearBox(): void {
  for (let residue = FIRST; residue <= lastTag; residue += NEXT) {
    wipe(cellOf(residue));
    for (let d = 0; d < NEIGHBOURS; d++) wipe(cellOf(residue) + stepOf(d));
  }
  setResidueCount(0);
  forgetOccupants();
}

/** The mean coordinate of the chain in `bonds`, relative to its first residue. */
function centroid(axis: i32): i32 {
  let sum = 0;
  for (let i = 0, position = 0; i < length - 1; i++) {
    sum += position += stepVectors[3 * ((i32(bonds[i]) & ~IS_GUEST) % NEIGHBOURS) + axis];
  }
  return sum / length;
}

/**
 * Loads the chain in `bonds`. The host must have defined the sequence, and filled the matrix,
 * `rows` and `savedPrices`. Returns false if the bonds are invalid or leave the grid. No move may
 * then be made until a load succeeds.
 */
export function loadGuests(kindCount: i32): bool {
  if (!hasTables) {
    openField();
    tabulateChances();
    tabulateHops();
    if (!HAS_TRIANGLES) tabulateLanes();
    hasTables = true;
  }
  clearBox();
  spend(STEPS_PER_RESIDUE * length);
  setKindCount(kindCount);
  loadPrices();
  let cell = centreCell() - (i32(siteAt(centroid(0), centroid(1), centroid(2))) << CELL_SHIFT);
  for (let i = 0; i < length; i++) {
    const bond: i32 = i > 0 ? bonds[i - 1] : 0;
    if ((bond & ~IS_GUEST) >= NEIGHBOURS) return false;
    if (i > 0) cell += stepOf(bond & ~IS_GUEST);
    if (!isInside(cell) || guestOf(cell) != NOBODY) return false;
    const residue = FIRST + NEXT * i;
    const resident = ownerOf(cell);
    setResidueCount(i + 1);
    setCellOf(residue, cell);
    setKindOf(residue, 2 * i32(rows[i]));
    const isGuest = resident != NOBODY && (bond & IS_GUEST) != 0;
    seat(cell, isGuest ? pairOf(resident, residue) : pairOf(residue, resident));
  }
  forgetFolds();
  noteIfFold();
  return true;
}

function writeDirections(cells: usize): void {
  for (let i = 0; i < length - 1; i++) {
    const at = cells + FIRST + NEXT * i;
    bonds[i] = u8(directionBetween(load<i32>(at), load<i32>(at, NEXT)));
  }
}

export function storeGuests(): void {
  writeDirections(CELL_OF);
  for (let i = 1, residue = FIRST + NEXT; i < length; i++, residue += NEXT) {
    if (guestOf(cellOf(residue)) == residue) bonds[i - 1] |= u8(IS_GUEST);
  }
  storePrices();
}

/**
 * Writes to `bonds` the lowest fold since the last load or `forgetFolds`. Returns false if there is
 * no such fold, or if it was already taken.
 */
export function takeNewFold(): bool {
  if (!hasNewFold) return false;
  writeDirections(FOLD_CELLS);
  markFoldTaken();
  return true;
}
