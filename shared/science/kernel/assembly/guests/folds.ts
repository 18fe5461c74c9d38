// The lowest state without guests, which is a fold, since the host last asked.

import { contactBetween, length } from '../chain';
import { candidate, meet, meetingBar } from '../met';
import { NEIGHBOURS } from '../variant';
import { directionBetween, stepOf } from './field';
import { guestCount, ownerOf, ownersEnergy } from './occupants';
import { CELL_OF, cellOf, FIRST, lastTag, NEXT, TABLE_BYTES } from './residues';

export const FOLD_CELLS = memory.data(TABLE_BYTES, 16);
export let hasNewFold = false;
let foldEnergy = 0;

/** From now on, any fold is new. */
export function forgetFolds(): void {
  foldEnergy = i32.MAX_VALUE;
  hasNewFold = false;
}

/** From now on, only a lower fold is new. */
export function markFoldTaken(): void {
  hasNewFold = false;
}

function meetOwners(): void {
  let energy: i64 = 0;
  for (let i = 0, residue = FIRST; i < length; i++, residue += NEXT) {
    const cell = cellOf(residue);
    if (i > 0) candidate[i - 1] = u8(directionBetween(cellOf(residue - NEXT), cell));
    for (let d = 0; d < NEIGHBOURS; d++) {
      const other = ownerOf(cell + stepOf(d));
      if (other > residue + NEXT) energy += contactBetween(i, (other - FIRST) / NEXT);
    }
  }
  if (energy < meetingBar) meet(energy);
}

/** Call after every accepted move. */
// @inline
export function noteIfFold(): void {
  if (guestCount > 0) return;
  if (meetingBar != i64.MIN_VALUE) meetOwners();
  if (ownersEnergy >= foldEnergy) return;
  foldEnergy = ownersEnergy;
  hasNewFold = true;
  memory.copy(FOLD_CELLS, CELL_OF, lastTag + NEXT);
}
