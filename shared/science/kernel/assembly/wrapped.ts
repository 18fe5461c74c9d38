// Entry point of the kernel that samples, in a box that wraps around. The hash grid has all this too.

export * from './common';
export * from './sampling/sample';
export { growTours } from './sampling/walks';
export { defineSymmetries, turnsAddress } from './symmetry';
export { defineLevels, talliesAddress } from './tallies';
