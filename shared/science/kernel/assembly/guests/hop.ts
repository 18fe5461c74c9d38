// One residue hops to another site beside both its bonded neighbours, occupied or not.

import { Table } from '../table';
import { NEIGHBOURS } from '../variant';
import { allowanceIn } from './chance';
import { areNeighbours, directionBetween, fieldAt, interplay, isInside, stepOf } from './field';
import { noteIfFold } from './folds';
import {
  companionOf,
  costIn,
  costOn,
  guestOf,
  laneIn,
  offerFor,
  ownerOf,
  pairFor,
  seat,
} from './occupants';
import { cellOf, FIRST, laneOf, lastTag, NEXT, setCellOf, Tag } from './residues';

const CHOICES: i32 = 16;
/** By the directions of a residue's two bonds, where it can go; 0 if they are in line. */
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

/** True if the move was accepted. Until then it takes no branch that is hard to foresee. */
// @inline
export function tryHop(residue: Tag, bits: u32): bool {
  const from = cellOf(residue);
  const to = targetOf(residue, bits);
  const stayer = companionOf(from, residue);
  const host = ownerOf(to);
  const offer = offerFor(to, residue, host);
  const leaving = fieldAt(from, laneOf(stayer)) - costOn(from);
  const arriving = costIn(offer) - fieldAt(to, laneOf(host));
  const mutual = interplay(laneOf(ownerOf(from)), laneOf(stayer), laneOf(host), laneIn(offer));
  const change = leaving + arriving + (mutual & -i32(areNeighbours(from, to)));
  const refusals = i32(change > allowanceIn(bits)) | guestOf(to) | i32(from == to);
  if (refusals != 0 || !isInside(to)) return false;
  seat(from, stayer);
  seat(to, pairFor(offer, residue, host));
  setCellOf(residue, to);
  noteIfFold();
  return true;
}
