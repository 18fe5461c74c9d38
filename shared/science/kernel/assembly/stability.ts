// The kernel for exact stability. ../../stability/circuit.ts explains the method.
//
//   once for an ensemble:  walks.ts --------> trie.ts ------------> merge.ts ------> program.ts
//                          lists every fold   counts the folds      turns the trie   compiles the
//                                             of each contact map   into a circuit   circuit
//
//   for eight sequences,   pass.ts ---------> values.ts ----------> rivals.ts
//   in lanes.ts:           runs the compiled  reads a node under    sums the native
//                          program            one sequence          fold's rivals
//
//                          or levels.ts, which counts the folds at each energy
//
//   for all mutants:       groups.ts
//
// These files are in stability/. The hot loops are in pass.ts, levels.ts and groups.ts.

import { annex, openAnnex } from './annex';
import { stepVectors } from './geometry';

export { buildGeometry } from './geometry';
export {
  defineCircuit,
  defineKinds,
  foldContactsAddress,
  kindsAddress,
  pairFactorsAddress,
  pairLevelsAddress,
} from './stability/circuit';
export { weighGroups } from './stability/groups';
export { addTerms, countLevels, extremesAddress, lowestMapsAddress } from './stability/levels';
export {
  circuitContacts,
  circuitFolds,
  countMaps,
  countMostContacts,
  makeCircuit,
} from './stability/merge';
export { makeProgram, programInstructions, programSlots } from './stability/program';
export { defineLevels, defineProgram } from './stability/pass';
export { figuresAddress, nativeContactsAddress, weighLanes } from './stability/lanes';
export { defineCounts } from './stability/rivals';
export { addFolds, mergeTrie, openTrie, roomForTrie, trieChild, trieSize } from './stability/trie';
export { defineValues } from './stability/values';
export {
  defineWalks,
  findWalk,
  listWalks,
  probeWalks,
  probedFolds,
  walkAddress,
} from './stability/walks';
export { defineSymmetries, turnsAddress } from './symmetry';

export function stepVectorsAddress(): usize {
  return stepVectors.address;
}

/** Makes room for tables that the host lays out, and returns its address. */
export function openTables(bytes: usize): usize {
  openAnnex(bytes);
  return annex();
}
