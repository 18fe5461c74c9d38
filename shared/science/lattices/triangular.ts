import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';

export const triangular = defineLattice({
  name: 'triangular',
  // This lattice is the plane x + y + z = 0 of FCC, and its steps keep their FCC names.
  steps: [
    {
      FR: [1, -1, 0],
      FD: [1, 0, -1],
      BL: [-1, 1, 0],
      BU: [-1, 0, 1],
      LD: [0, 1, -1],
      RU: [0, -1, 1],
    },
  ],
  isBipartite: false,
  shortestLoop: 2,
  connectiveConstant: 4.151,
  mostEnumeratedResidues: 16,
  hasPullMoves: true,
  packing: {
    mostPairs: (sites) => (sites === 0 ? 0 : 3 * sites - Math.ceil(Math.sqrt(12 * sites - 3))),
    source: () => 'Harary & Harborth 1976',
    layers: {
      within: (sites) => sites - 1,
      between: (below, above) => Math.min(2 * below, 2 * above, below + above - 1),
    },
  },
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.75, cold: 0.35, regrowthShare: 0.75 },
    confined: undefined,
    growth: { leastResidues: 70, leastResiduesWithCore: 70 },
    threading: undefined,
    guests: undefined,
  },
  kernel: {
    REACH: 48,
    // Regrowth
    LONGEST_REGROWTH: 18,
    STEPS_PER_REGROWN_SITE: 3,
    REGROWTH_GREED: 1.15,
    // Beam growth
    BONDS_OF_AN_ENDING: 14,
    STEPS_PER_PREFIX: 6,
    // Proofs
    EARLIER_BESIDE: 1,
    LONGEST_FOLLOWED_LOOP: 12,
  },
});
