import { defineLattice, type Point, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { betweenStaggeredLayers, mostPairsOnCubic, type Packing } from './packing.js';

// The letters are FCC's: F is +x, L is +y and U is +z.
export const TETRAHEDRAL_STEPS: Record<string, Point>[] = [
  { FLU: [1, 1, 1], FRD: [1, -1, -1], BLD: [-1, 1, -1], BRU: [-1, -1, 1] },
  { BRD: [-1, -1, -1], BLU: [-1, 1, 1], FRU: [1, -1, 1], FLD: [1, 1, -1] },
];

/** Any three of the four axes make BCC a cubic lattice, and each bond is in three such sets. */
export const BCC_PACKING: Packing = {
  mostPairs: (sites) => Math.floor((4 * mostPairsOnCubic(sites)) / 3),
  source: () => 'Alonso & Cerf 1996',
};

export const bcc = defineLattice({
  name: 'bcc',
  steps: [{ ...TETRAHEDRAL_STEPS[0], ...TETRAHEDRAL_STEPS[1] }],
  isBipartite: true,
  shortestLoop: 3,
  connectiveConstant: 6.531,
  hasPullMoves: false,
  packing: { ...BCC_PACKING, layers: { within: () => 0, between: betweenStaggeredLayers } },
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.85, cold: 0.4, regrowthShare: 0.65 },
    threading: undefined,
    guests: undefined,
  },
});
