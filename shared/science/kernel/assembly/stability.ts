// The kernel for exact stability. ../../stability/circuit.ts explains the method.
//
//   once for an ensemble:  stability/walks.ts --> stability/trie.ts --> the host
//                          lists every fold       counts the folds      merges the trie into a
//                                                 of each contact map   circuit, and compiles that
//   for eight sequences:   stability/pass.ts runs the compiled program, or
//                          stability/levels.ts counts the folds at each energy
//
// Those two are the hot loops. The pass gives the circuit's nodes their lowest energies and their
// sums of Boltzmann weights.

import { stepVectors } from './geometry';

export { confine } from './confines';
export { buildGeometry } from './geometry';
export { addTerms, countLevels, extremesAddress, lowestMapsAddress } from './stability/levels';
export { openSlots, runProgram, runWeights } from './stability/pass';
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
