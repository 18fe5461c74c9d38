import { TETRAHEDRAL_STEPS } from './bcc.js';
import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { DIAMOND_PACKING } from './proven-packings.js';

export const diamond = defineLattice({
  name: 'diamond',
  steps: TETRAHEDRAL_STEPS,
  isBipartite: true,
  shortestLoop: 5,
  connectiveConstant: 2.879,
  mostEnumeratedResidues: 23,
  hasPullMoves: false,
  packing: DIAMOND_PACKING,
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.45, cold: 0.27, regrowthShare: 0.85 },
    confined: undefined,
    growth: { leastResidues: 50, leastResiduesWithCore: 50 },
    threading: undefined,
    guests: undefined,
  },
  kernel: {
    REACH: 24,
    // Regrowth
    LONGEST_REGROWTH: 22,
    STEPS_PER_REGROWN_SITE: 3,
    REGROWTH_GREED: 1.15,
    // Beam growth
    BONDS_OF_AN_ENDING: 16,
    STEPS_PER_PREFIX: 6,
    // Proofs
    EARLIER_BESIDE: 2,
    LONGEST_FOLLOWED_LOOP: 5,
  },
});
