import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { mostPairsOnSquare } from './packing.js';

export const square = defineLattice({
  name: 'square',
  steps: [{ F: [1, 0, 0], B: [-1, 0, 0], R: [0, 1, 0], L: [0, -1, 0] }],
  isBipartite: true,
  shortestLoop: 3,
  connectiveConstant: 2.638,
  hasPullMoves: true,
  packing: {
    mostPairs: mostPairsOnSquare,
    source: () => 'Harary & Harborth 1976',
    layers: { within: (sites) => sites - 1, between: Math.min },
  },
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.55, cold: 0.35, regrowthShare: 0.8 },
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
});
