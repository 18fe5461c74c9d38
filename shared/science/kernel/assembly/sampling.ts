// Sampling, for the density of states. ../../thermo/ chooses the weights and reads the results.
//
//   weights by level --> sample --> sums by level (tallies.ts), arrivals, proposals
//
// The main loop is `sample` in sampling/sample.ts. It tries a fixed mix of slides
// (sampling/slide.ts), regrowths (moves/regrow.ts), and rebridgings and pivots
// (sampling/long-moves.ts). It then adds the chain to the sums of its energy level, and repeats.
//
// Samples give only the ratios between levels. `growTours` (sampling/walks.ts) estimates the number
// of all conformations, which fixes the scale.

export * from './sampling/sample';
export { growTours } from './sampling/walks';
export { defineSymmetries, turnsAddress } from './symmetry';
export { defineLevels, talliesAddress } from './tallies';
