// The hop: one residue moves to another site beside both its bonded neighbours. That site may
// already have an owner.

import { Table } from '../table';
import { NEIGHBOURS } from '../variant';
import { allowanceIn } from './chance';
import { areNeighbours, directionBetween, fieldAt, crossTerm, isInside, stepOf } from './field';
import { noteIfFold } from './folds';
import {
  companionOf,
  costIn,
  costOn,
  guestOf,
  ownerKindIn,
  cheapestSeating,
  ownerOf,
  pairFor,
  seat,
} from './occupants';
import { cellOf, FIRST, kindOf, lastTag, NEXT, setCellOf, Tag } from './residues';

const CHOICES: i32 = 16;
/**
 * By the directions of a residue's two bonds, the offsets that it can hop by, repeated to fill a
 * row of CHOICES. The row is all 0 if the bonds are in line.
 */
const hops = changetype<Table<i32>>(memory.data(16 * 16 * CHOICES * 4));

export function tabulateHops(): void {
  for (let bonds = 0; bonds < NEIGHBOURS * NEIGHBOURS; bonds++) {
    const into = bonds / NEIGHBOURS;
    const onward = bonds % NEIGHBOURS;
    const row = (into * 16 + onward) * CHOICES;
    let count = 0;
    for (let d = 0; d < NEIGHBOURS; d++) {
      const keepsBonds = d != into && areNeighbours(stepOf(d), stepOf(into) + stepOf(onward));
      if (keepsBonds) hops[row + count++] = stepOf(d) - stepOf(into);
    }
    for (let k = count; k < CHOICES; k++) hops[row + k] = count > 0 ? hops[row + k - count] : 0;
  }
}

// @inline
function targetOf(residue: Tag, bits: u32): i32 {
  if (residue == FIRST || residue == lastTag) {
    const pivot = cellOf(residue == FIRST ? FIRST + NEXT : residue - NEXT);
    return pivot + stepOf((((bits >> 10) & 63) * NEIGHBOURS) >> 6);
  }
  const cell = cellOf(residue);
  const into = directionBetween(cellOf(residue - NEXT), cell);
  const onward = directionBetween(cell, cellOf(residue + NEXT));
  return cell + hops[(into * 16 + onward) * CHOICES + ((bits >> 10) & (CHOICES - 1))];
}

/**
 * Returns whether the hop was accepted. The cost is computed without unpredictable branches, for
 * speed.
 */
// @inline
export function tryHop(residue: Tag, bits: u32): bool {
  const from = cellOf(residue);
  const to = targetOf(residue, bits);
  const stayer = companionOf(from, residue);
  const resident = ownerOf(to);
  const seating = cheapestSeating(to, residue, resident);
  const leaving = fieldAt(from, kindOf(stayer)) - costOn(from);
  const arriving = costIn(seating) - fieldAt(to, kindOf(resident));
  const mutual = crossTerm(
    kindOf(ownerOf(from)),
    kindOf(stayer),
    kindOf(resident),
    ownerKindIn(seating),
  );
  const change = leaving + arriving + (mutual & -i32(areNeighbours(from, to)));
  const refusals = i32(change > allowanceIn(bits)) | guestOf(to) | i32(from == to);
  if (refusals != 0 || !isInside(to)) return false;
  seat(from, stayer);
  seat(to, pairFor(seating, residue, resident));
  setCellOf(residue, to);
  noteIfFold();
  return true;
}
