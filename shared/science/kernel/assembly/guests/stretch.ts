// Computes the exact cost of moving several consecutive residues, and makes the move if it is
// accepted. Slides and reversals come here once their rough estimate looks promising.

import { spend } from '../effort';
import { Table } from '../table';
import { areNeighbours, Cell, fieldAt, crossTerm, isInside } from './field';
import { noteIfFold } from './folds';
import {
  companionOf,
  costIn,
  guestOf,
  ownerKindIn,
  MARK,
  cheapestSeating,
  ownerOf,
  Pair,
  pairFor,
  pairOf,
  pairOn,
  writePair,
  seat,
} from './occupants';
import { cellOf, kindOf, NOBODY, priceOf, setCellOf, Tag } from './residues';

/**
 * The most residues in one move. On FCC, a move's cells must stay within REACH (geometry.ts) of
 * each other.
 */
export const LONGEST_STRETCH: i32 = 20;
const STEPS_PER_RESIDUE: i32 = 4;

/** The new cell of each residue of the stretch. Fill this before calling `tryStretch`. */
export const destinations = changetype<Table<Cell>>(memory.data(LONGEST_STRETCH * 4));

// The cells that a move touches. There is a spare entry, because `touch` writes a cell even if it
// is listed already.
const CAPACITY: i32 = (2 * LONGEST_STRETCH + 1) * 4;
const touched = changetype<Table<Cell>>(memory.data(CAPACITY));
const oldPairs = changetype<Table<Pair>>(memory.data(CAPACITY));
const newPairs = changetype<Table<Pair>>(memory.data(CAPACITY));
// The touched cells whose owner changes kind.
const changed = changetype<Table<Cell>>(memory.data(CAPACITY));
const oldKinds = changetype<Table<i32>>(memory.data(CAPACITY));
const newKinds = changetype<Table<i32>>(memory.data(CAPACITY));

/** Lists a cell unless it is listed already, and returns the new length of the list. */
// @inline
function touch(cell: Cell, count: i32): i32 {
  touched[count] = cell;
  oldPairs[count] = pairOn(cell);
  const isNew = load<u16>(cell, MARK) == 0;
  store<u16>(cell, 1, MARK);
  return count + i32(isNew);
}

/**
 * Returns the cost of the trial move that is written in the touched cells. Saves the cheapest
 * seating of each cell in `newPairs`, and restores the old occupants.
 */
// @inline
function evaluateTrial(cells: i32): i32 {
  let change = 0;
  let changes = 0;
  for (let k = 0; k < cells; k++) {
    const cell = touched[k];
    const seating = cheapestSeating(cell, ownerOf(cell), guestOf(cell));
    newPairs[k] = pairFor(seating, ownerOf(cell), guestOf(cell));
    writePair(cell, oldPairs[k]);
    store<u16>(cell, 0, MARK);
    const kind = kindOf(ownerOf(cell));
    change += costIn(seating) - fieldAt(cell, kind) - priceOf(guestOf(cell));
    changed[changes] = cell;
    oldKinds[changes] = kind;
    newKinds[changes] = ownerKindIn(seating);
    changes += i32(kind != ownerKindIn(seating));
  }
  for (let a = 1; a < changes; a++) {
    const cell = changed[a];
    const before = oldKinds[a];
    const after = newKinds[a];
    for (let b = 0; b < a; b++) {
      const mutual = crossTerm(before, after, oldKinds[b], newKinds[b]);
      change += mutual & -i32(areNeighbours(cell, changed[b]));
    }
  }
  return change;
}

/** Moves `count` residues, from `first` on, to `destinations` if that costs at most `allowance`. */
export function tryStretch(first: Tag, sense: i32, count: i32, allowance: i32): bool {
  spend(STEPS_PER_RESIDUE * count);
  let cells = 0;
  for (let k = 0, residue = first; k < count; k++, residue += sense) {
    const cell = cellOf(residue);
    cells = touch(cell, cells);
    writePair(cell, companionOf(cell, residue));
  }
  let refusals = 0;
  for (let k = 0, residue = first; k < count; k++, residue += sense) {
    const cell = destinations[k];
    cells = touch(cell, cells);
    refusals |= i32(guestOf(cell) != NOBODY) | i32(!isInside(cell));
    writePair(cell, pairOf(residue, ownerOf(cell)));
  }
  if (evaluateTrial(cells) > allowance || refusals != 0) return false;
  for (let k = 0; k < cells; k++) seat(touched[k], newPairs[k]);
  for (let k = 0; k < count; k++) setCellOf(first + k * sense, destinations[k]);
  noteIfFold();
  return true;
}
