// The constants of threading's trials. docs/algorithms.md says how they were chosen.

export interface Tuning {
  /** Temperatures for annealing a core, in contacts. A variation of the best core starts warm. */
  hot: number;
  warm: number;
  cold: number;
  annealStepsPerCellSquared: number;
  /** The most by which a new core buries fewer cells than the sequence could fill. */
  slackPerCell: number;
  /** How many of the trials vary the member's best core rather than anneal a new one. */
  variationShare: number;
  variationStepsPerCell: number;
  /** How long a trial that is one defect from its goal goes on without progress. */
  patientLegsPerResidue: number;
  /** The part of that which a goal gets if it is more than one contact above the member's best. */
  patienceAboveNext: number;
  /** A longer chain always has some defects, so its trials get more patience and its routes a polish. */
  longChain: number;
}

export const TUNING: Tuning = {
  hot: 0.5,
  warm: 0.35,
  cold: 0.2,
  annealStepsPerCellSquared: 8,
  slackPerCell: 0.02,
  variationShare: 0.17,
  variationStepsPerCell: 50,
  patientLegsPerResidue: 0.76,
  patienceAboveNext: 0.2,
  longChain: 150,
};

export const FCC_TUNING: Tuning = {
  hot: 0.36,
  warm: 0.36,
  cold: 0.13,
  annealStepsPerCellSquared: 18,
  slackPerCell: 0.02,
  variationShare: 0.33,
  variationStepsPerCell: 80,
  patientLegsPerResidue: 0.32,
  patienceAboveNext: 0.5,
  longChain: 350,
};

export const LEG_STEPS_PER_RESIDUE = 200;
/** By how much a long chain's patience is multiplied, and how near its best a route must be to be polished. */
export const LONG_CHAIN = { patience: 10, nearness: 0.95 };
export const ANNEALING_STAGES = 8;
export const SETTLING_STEPS_PER_CELL = 15;
/** A young member anneals large cores in haste, so that it has a fold early. */
export const AFFORDABLE = { stepsPerCell: 1500, ofAge: 0.25 };
/** How long an independent member stagnates before it starts from nothing. */
export const RESTART = { stepsPerResidue: 3e5, ofAge: 2 };
