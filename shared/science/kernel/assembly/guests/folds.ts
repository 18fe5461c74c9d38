// Keeps the lowest fold that the moves have passed through, until the host takes it. A fold is a
// state without guests.

import { contactBetween, length } from '../chain';
import { candidate, meet, meetingBar } from '../met';
import { NEIGHBOURS } from '../variant';
import { directionBetween, stepOf } from './field';
import { guestCount, ownerOf, ownersEnergy } from './occupants';
import { CELL_OF, cellOf, FIRST, lastTag, NEXT, TABLE_BYTES } from './residues';

export const FOLD_CELLS = memory.data(TABLE_BYTES, 16);
export let hasNewFold = false;
let foldEnergy = 0;

/** Forgets the lowest fold, so that the next fold counts as new whatever its energy. */
export function forgetFolds(): void {
  foldEnergy = i32.MAX_VALUE;
  hasNewFold = false;
}

/** After this call, only a fold below the taken one counts as new. */
export function markFoldTaken(): void {
  hasNewFold = false;
}

/**
 * Scores the current fold under the true matrix, and passes it to met.ts if it is low enough for
 * --top.
 */
function reportForTop(): void {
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
  if (meetingBar != i64.MIN_VALUE) reportForTop();
  if (ownersEnergy >= foldEnergy) return;
  foldEnergy = ownersEnergy;
  hasNewFold = true;
  memory.copy(FOLD_CELLS, CELL_OF, lastTag + NEXT);
}
