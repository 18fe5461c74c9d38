// What the host can call of core threading.

import { hydrophobic } from './threading/pattern';
import { snapshot } from './threading/snapshot';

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
