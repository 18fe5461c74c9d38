// What the host can call to sample conformations.

export * from './sampling/sample';
export { growTours } from './sampling/walks';
export { defineSymmetries, turnsAddress } from './symmetry';
export { defineLevels, talliesAddress } from './tallies';
