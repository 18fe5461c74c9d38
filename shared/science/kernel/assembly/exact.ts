// Exhaustive search. There are three depth-first searches, whose arguments are in docs/proofs.md.
// Each branches through exact/cursor.ts, so that it can stop anywhere and go on later on any
// thread.
//
//   searchTree    branch and bound, for any matrix
//                   tree.ts ---------------------------------------> finds.ts
//   searchCores   every HP fold of one energy
//                   layers.ts ----> placement.ts ----> loops.ts ---> finds.ts
//                   shapes the H    puts H residues    grows the     keeps and counts
//                   cluster         on its cells       rest          the lowest folds
//                   (cluster.ts)    (links.ts)
//   visitAll      every conformation, for the density of states
//                   every.ts --> sums by level (tallies.ts) and by energy (energies.ts)
//
// The host fills a search's tables once. It then repeats `setOut` and the search, a limited number
// of steps at a time, until `haltDepth` says that the search is over.

import { path, widths } from './exact/cursor';
import { between, mostPairs, within } from './exact/layers';
import { roles } from './exact/loops';
import { ROWS } from './exact/tree';

export * from './common';
export { confine } from './confines';
export { haltDepth, setOut } from './exact/cursor';
export { energyRowCount, energyRowsAddress, forgetEnergies, openEnergies } from './exact/energies';
export { forgetExamples, storeExample, visitAll } from './exact/every';
export { energyCounted, foldsCounted, setGoal, storeFind } from './exact/finds';
export { prepareLayers, searchCores } from './exact/layers';
export { prepareLoops } from './exact/loops';
export { defineSymmetries, turnsAddress } from './symmetry';
export { defineLevels, talliesAddress } from './tallies';
export { prepareTree, searchTree } from './exact/tree';

export function pathAddress(): usize {
  return path.address;
}

export function widthsAddress(): usize {
  return widths.address;
}

export function treeRowsAddress(): usize {
  return ROWS;
}

export function mostPairsAddress(): usize {
  return mostPairs.address;
}

export function withinAddress(): usize {
  return within.address;
}

export function betweenAddress(): usize {
  return between.address;
}

export function rolesAddress(): usize {
  return roles.address;
}
