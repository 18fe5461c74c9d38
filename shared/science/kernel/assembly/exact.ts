// Entry point of the kernel for exhaustive search.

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
