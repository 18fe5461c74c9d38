import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { mostPairsOnCubic, mostPairsOnSquare } from './packing.js';
import { RIGHT_ANGLED_THREADING } from './square.js';

export const cubic = defineLattice({
  name: 'cubic',
  steps: [
    { F: [1, 0, 0], B: [-1, 0, 0], R: [0, 1, 0], L: [0, -1, 0], U: [0, 0, 1], D: [0, 0, -1] },
  ],
  isBipartite: true,
  shortestLoop: 3,
  connectiveConstant: 4.684,
  mostEnumeratedResidues: 17,
  hasPullMoves: true,
  packing: {
    mostPairs: mostPairsOnCubic,
    source: () => 'Alonso & Cerf 1996',
    layers: { within: mostPairsOnSquare, between: Math.min },
  },
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.58, cold: 0.39, regrowthShare: 0.62 },
    confined: { hot: 0.78, cold: 0.38 },
    growth: { leastResidues: 100, leastResiduesWithCore: 350 },
    threading: {
      restingShare: 0.88,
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
    guests: {
      coreLengths: { some: 200, all: 350 },
      growthFrom: 400,
      shareBesideThreading: 0.5,
      withInertKind: { temperatures: [0.62, 0.47, 0.33] },
      temperatures: [0.6, 0.44, 0.32],
      guestShares: [0.33, 0.045, 0.015, 0.009],
      loosenings: [0.08, 0.14, 0.12, 0],
      ownRates: [50, 45],
      commonRate: 2500,
      eviction: { share: 0.07, cooling: 0.75, pressure: 160 },
      firstPrice: { ofBurial: 0.55, fee: 0.2 },
      acceptance: 0.07,
      firstStepsPerResidue: 1200,
      settledFrom: 0.27,
      tolerance: 1.2,
      rerouting: 'regrowth',
    },
  },
  kernel: {
    REACH: 24,
    // Regrowth
    LONGEST_REGROWTH: 14,
    STEPS_PER_REGROWN_SITE: 3,
    REGROWTH_GREED: 1.15,
    // Beam growth
    BONDS_OF_AN_ENDING: 10,
    STEPS_PER_PREFIX: 7,
    // Proofs
    EARLIER_BESIDE: 2,
    LONGEST_FOLLOWED_LOOP: 5,
    // Guests
    HOPS: 0.35,
    GUEST_HOPS: 1.5,
    SLIDES: 0.45,
    GUEST_SLIDES: 2,
    REVERSALS: 0,
    DETOURS: 1.9,
    GUEST_DETOURS: 2.5,
    IMAGINED_GUESTS: 0.12,
    LONGEST_SLIDE: 4,
    HOPELESS_SLIDE: 11,
    STEPS_PER_SLID_SITE: 3,
    HOPELESS_DETOUR: 3.3,
    PICKING_WARMTH: 0.52,
    // Threading
    SURFACE_CONTACTS: 3,
    MAX_WINDOW: 12,
    ...RIGHT_ANGLED_THREADING,
  },
});
