import { defineLattice, type Point, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { BCC_PACKING } from './proven-packings.js';

// The letters are FCC's: F is +x, L is +y and U is +z.
export const TETRAHEDRAL_STEPS: Record<string, Point>[] = [
  { FLU: [1, 1, 1], FRD: [1, -1, -1], BLD: [-1, 1, -1], BRU: [-1, -1, 1] },
  { BRD: [-1, -1, -1], BLU: [-1, 1, 1], FRU: [1, -1, 1], FLD: [1, 1, -1] },
];

export const bcc = defineLattice({
  name: 'bcc',
  steps: [{ ...TETRAHEDRAL_STEPS[0], ...TETRAHEDRAL_STEPS[1] }],
  isBipartite: true,
  shortestLoop: 3,
  connectiveConstant: 6.531,
  mostEnumeratedResidues: 14,
  hasPullMoves: false,
  packing: BCC_PACKING,
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.85, cold: 0.4, regrowthShare: 0.65 },
    confined: undefined,
    growth: { leastResidues: 100, leastResiduesWithCore: 100 },
    threading: undefined,
    guests: {
      coreLengths: { some: 0, all: 0 },
      growthFrom: 600,
      shareBesideThreading: 0.5,
      withInertKind: { temperatures: [0.72, 0.53, 0.36] },
      temperatures: [0.78, 0.5, 0.33],
      guestShares: [0.28, 0.045, 0.013, 0.008],
      loosenings: [0.07, 0.13, 0.11, 0],
      ownRates: [40, 90],
      commonRate: 2500,
      eviction: { share: 0.05, cooling: 0.75, pressure: 200 },
      firstPrice: { ofBurial: 0.55, fee: 0.2 },
      acceptance: 0.055,
      firstStepsPerResidue: 1200,
      settledFrom: 0.27,
      tolerance: 1.2,
      rerouting: 'regrowth',
    },
  },
  kernel: {
    REACH: 24,
    // Regrowth
    LONGEST_REGROWTH: 9,
    STEPS_PER_REGROWN_SITE: 3,
    REGROWTH_GREED: 1.15,
    // Beam growth
    BONDS_OF_AN_ENDING: 9,
    STEPS_PER_PREFIX: 8,
    // Proofs
    EARLIER_BESIDE: 0,
    LONGEST_FOLLOWED_LOOP: 5,
    // Guests
    HOPS: 0.35,
    GUEST_HOPS: 1,
    SLIDES: 0.7,
    GUEST_SLIDES: 3.5,
    REVERSALS: 0,
    DETOURS: 1.6,
    GUEST_DETOURS: 2.4,
    IMAGINED_GUESTS: 0.1,
    LONGEST_SLIDE: 5,
    HOPELESS_SLIDE: 8,
    STEPS_PER_SLID_SITE: 3,
    HOPELESS_DETOUR: 2.6,
    PICKING_WARMTH: 0.48,
  },
});
