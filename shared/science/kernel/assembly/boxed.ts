// Entry point of the kernel with the walled box.

import { MATRIX } from './guests/field';
import { savedPrices } from './guests/prices';
import { rows } from './guests/transfer';
import { hydrophobic } from './threading/pattern';
import { snapshot } from './threading/snapshot';

export * from './common';
export { forgetFolds } from './guests/folds';
export * from './guests/sweeps';
export { loadGuests, storeGuests, takeNewFold } from './guests/transfer';
export * from './threading/rounds';
export { shortfall, surveySequence } from './threading/census';
export { restoreThreading, saveThreading } from './threading/snapshot';
export { accreteCore, annealCore } from './threading/core-search';

export function snapshotAddress(): usize {
  return snapshot.address;
}

export function hydrophobicAddress(): usize {
  return hydrophobic.address;
}

export function guestMatrixAddress(): usize {
  return MATRIX;
}

export function guestRowsAddress(): usize {
  return rows.address;
}

export function pricesAddress(): usize {
  return savedPrices.address;
}
