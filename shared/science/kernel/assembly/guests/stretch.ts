// The exact judge of a move of several residues, for proposals that a rough estimate has let through.

import { spend } from '../effort';
import { Table } from '../table';
import { areNeighbours, Cell, fieldAt, interplay, isInside } from './field';
import { noteIfFold } from './folds';
import {
  companionOf,
  costIn,
  guestOf,
  laneIn,
  MARK,
  offerFor,
  ownerOf,
  Pair,
  pairFor,
  pairOf,
  pairOn,
  pencilIn,
  seat,
} from './occupants';
import { cellOf, laneOf, NOBODY, priceOf, setCellOf, Tag } from './residues';

/** No move is longer. On FCC, its cells must stay within the geometry's REACH of each other. */
export const LONGEST_STRETCH: i32 = 20;
const STEPS_PER_RESIDUE: i32 = 4;

/** Where each residue of the stretch is to go. Whoever proposes a move fills it. */
export const destinations = changetype<Table<Cell>>(memory.data(LONGEST_STRETCH * 4));

// The cells that a move touches; one entry more, because each is written before it is counted.
const CAPACITY: i32 = (2 * LONGEST_STRETCH + 1) * 4;
const touched = changetype<Table<Cell>>(memory.data(CAPACITY));
const oldPairs = changetype<Table<Pair>>(memory.data(CAPACITY));
const newPairs = changetype<Table<Pair>>(memory.data(CAPACITY));
// Those of them whose owner changes kind.
const changed = changetype<Table<Cell>>(memory.data(CAPACITY));
const oldLanes = changetype<Table<i32>>(memory.data(CAPACITY));
const newLanes = changetype<Table<i32>>(memory.data(CAPACITY));

/** Lists a cell unless it is listed already, and returns the new length of the list. */
// @inline
function touch(cell: Cell, count: i32): i32 {
  touched[count] = cell;
  oldPairs[count] = pairOn(cell);
  const isNew = load<u16>(cell, MARK) == 0;
  store<u16>(cell, 1, MARK);
  return count + i32(isNew);
}

/** Seats the pencilled occupants as cheaply as can be, in `newPairs`, and rubs them out. */
// @inline
function changeOver(cells: i32): i32 {
  let change = 0;
  let changes = 0;
  for (let k = 0; k < cells; k++) {
    const cell = touched[k];
    const offer = offerFor(cell, ownerOf(cell), guestOf(cell));
    newPairs[k] = pairFor(offer, ownerOf(cell), guestOf(cell));
    pencilIn(cell, oldPairs[k]);
    store<u16>(cell, 0, MARK);
    const lane = laneOf(ownerOf(cell));
    change += costIn(offer) - fieldAt(cell, lane) - priceOf(guestOf(cell));
    changed[changes] = cell;
    oldLanes[changes] = lane;
    newLanes[changes] = laneIn(offer);
    changes += i32(lane != laneIn(offer));
  }
  for (let a = 1; a < changes; a++) {
    const cell = changed[a];
    const before = oldLanes[a];
    const after = newLanes[a];
    for (let b = 0; b < a; b++) {
      const mutual = interplay(before, after, oldLanes[b], newLanes[b]);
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
    pencilIn(cell, companionOf(cell, residue));
  }
  let refusals = 0;
  for (let k = 0, residue = first; k < count; k++, residue += sense) {
    const cell = destinations[k];
    cells = touch(cell, cells);
    refusals |= i32(guestOf(cell) != NOBODY) | i32(!isInside(cell));
    pencilIn(cell, pairOf(residue, ownerOf(cell)));
  }
  if (changeOver(cells) > allowance || refusals != 0) return false;
  for (let k = 0; k < cells; k++) seat(touched[k], newPairs[k]);
  for (let k = 0; k < count; k++) setCellOf(first + k * sense, destinations[k]);
  noteIfFold();
  return true;
}
