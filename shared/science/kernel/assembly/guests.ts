// What the host can call of annealing with guests.

import { MATRIX } from './guests/field';
import { savedPrices } from './guests/prices';
import { rows } from './guests/transfer';

export { forgetFolds } from './guests/folds';
export * from './guests/sweeps';
export { loadGuests, storeGuests, takeNewFold } from './guests/transfer';

export function guestMatrixAddress(): usize {
  return MATRIX;
}

export function guestRowsAddress(): usize {
  return rows.address;
}

export function pricesAddress(): usize {
  return savedPrices.address;
}
