// The lowest state without guests, which is a fold, since the host last asked.

import { guestCount, ownersEnergy } from './occupants';
import { CELL_OF, lastTag, NEXT, TABLE_BYTES } from './residues';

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

/** Call after every accepted move. */
// @inline
export function noteIfFold(): void {
  if (guestCount > 0 || ownersEnergy >= foldEnergy) return;
  foldEnergy = ownersEnergy;
  hasNewFold = true;
  memory.copy(FOLD_CELLS, CELL_OF, lastTag + NEXT);
}
