// Entry point of the kernel for exact stability. ../../stability/circuit.ts explains the method.

import { stepVectors } from './geometry';

export { confine } from './confines';
export { buildGeometry } from './geometry';
export { openSlots, runProgram } from './stability/pass';
export { addFolds, openTrie, trieChild, trieSize } from './stability/trie';
export {
  defineWalks,
  findWalk,
  listWalks,
  probeWalks,
  probedFolds,
  walkAddress,
  wantedAddress,
} from './stability/walks';
export { defineSymmetries, turnsAddress } from './symmetry';

export function stepVectorsAddress(): usize {
  return stepVectors.address;
}
