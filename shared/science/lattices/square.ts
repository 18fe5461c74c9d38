import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { mostPairsOnSquare } from './packing.js';

/** The constants of threading's kernel that the square and cubic lattices share. */
export const RIGHT_ANGLED_THREADING = {
  CONTACTS_PER_SHORTFALL: 1.1,
  JUMPS_PER_CORE_CELL: 15,
  HOLDS_H: 3.4,
  HOLDS_P: -14,
  PER_DEMAND: 1,
  PER_CONTACT: 4.3,
  PER_CONTACT_BELOW_GOAL: 70,
  PER_SHORTFALL: 50,
  JUMP_TEMPERATURE: 0.4,
  OVERLAP_COST: 1.8,
  STRAY_COST: 0.55,
  CROWDING_RATE: 0.45,
  DEMAND_RATE: 0.33,
  NEGLIGIBLE_WEIGHT: 0.0004,
};

export const square = defineLattice({
  name: 'square',
  steps: [{ F: [1, 0, 0], B: [-1, 0, 0], R: [0, 1, 0], L: [0, -1, 0] }],
  isBipartite: true,
  shortestLoop: 3,
  connectiveConstant: 2.638,
  mostEnumeratedResidues: 24,
  hasPullMoves: true,
  packing: {
    mostPairs: mostPairsOnSquare,
    source: () => 'Harary & Harborth 1976',
    layers: { within: (sites) => sites - 1, between: Math.min },
  },
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.55, cold: 0.35, regrowthShare: 0.8 },
    confined: { hot: 0.78, cold: 0.38 },
    growth: { leastResidues: 70, leastResiduesWithCore: 110 },
    threading: {
      // In the plane a route cannot pass over itself, so threading gets stuck more often.
      restingShare: 0.25,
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
    },
    guests: undefined,
  },
  kernel: {
    REACH: 48,
    // Regrowth
    LONGEST_REGROWTH: 44,
    STEPS_PER_REGROWN_SITE: 3,
    REGROWTH_GREED: 1.15,
    // Beam growth
    BONDS_OF_AN_ENDING: 16,
    STEPS_PER_PREFIX: 5,
    // Proofs
    EARLIER_BESIDE: 1,
    LONGEST_FOLLOWED_LOOP: 12,
    // Threading
    SURFACE_CONTACTS: 2,
    MAX_WINDOW: 24,
    ...RIGHT_ANGLED_THREADING,
  },
});
