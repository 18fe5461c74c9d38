// The constants of threading's trials that are the same on every lattice.

export const LEG_STEPS_PER_RESIDUE = 200;
/** By how much a long chain's patience is multiplied, and how near its best a route must be to be polished. */
export const LONG_CHAIN = { patience: 10, nearness: 0.95 };
export const ANNEALING_STAGES = 8;
export const SETTLING_STEPS_PER_CELL = 15;
/** A young member anneals large cores in haste, so that it has a fold early. */
export const AFFORDABLE = { stepsPerCell: 1500, ofAge: 0.25 };
/** How long an independent member stagnates before it starts from nothing. */
export const RESTART = { stepsPerResidue: 3e5, ofAge: 2 };
