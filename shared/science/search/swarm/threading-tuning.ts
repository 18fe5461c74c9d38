// The constants of threading's trials that are the same on every lattice.

/** A leg is a short stretch of work, after which a trial checks its progress. */
export const LEG_STEPS_PER_RESIDUE = 200;
/**
 * On a long chain, a trial waits `patience` times as long for progress. A route is polished if it
 * has more than `nearness` times the contacts of the member's best.
 */
export const LONG_CHAIN = { patience: 10, nearness: 0.95 };
export const ANNEALING_STAGES = 8;
/** The length of the cold anneal that ends a variation of the best core. */
export const SETTLING_STEPS_PER_CELL = 15;
/**
 * Caps the steps of a core's anneal, so that a new member has a fold early. The cap is the larger
 * of `stepsPerCell` for each core cell and `ofAge` times the member's age.
 */
export const ANNEAL_CAP = { stepsPerCell: 1500, ofAge: 0.25 };
/**
 * A member that does not follow Sbest starts from nothing after this long without improving:
 * `stepsPerResidue` for each residue, plus `ofAge` times its age at its last improvement.
 */
export const RESTART = { stepsPerResidue: 3e5, ofAge: 2 };
