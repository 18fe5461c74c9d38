import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { mostPairsOnCubic, mostPairsOnSquare } from './packing.js';

export const cubic = defineLattice({
  name: 'cubic',
  steps: [
    { F: [1, 0, 0], B: [-1, 0, 0], R: [0, 1, 0], L: [0, -1, 0], U: [0, 0, 1], D: [0, 0, -1] },
  ],
  isBipartite: true,
  shortestLoop: 3,
  connectiveConstant: 4.684,
  hasPullMoves: true,
  packing: {
    mostPairs: mostPairsOnCubic,
    source: () => 'Alonso & Cerf 1996',
    layers: { within: mostPairsOnSquare, between: Math.min },
  },
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 0.58, cold: 0.39, regrowthShare: 0.62 },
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
      coreShares: { first: 0.5, last: 0.5 },
      temperatures: [0.6, 0.45, 0.3],
      guestShares: [0.33, 0.045, 0.015, 0.009],
      loosenings: [0.1, 0.15, 0.12, 0],
      ownRates: [70, 25],
      commonRate: 2500,
      eviction: { share: 0.06, cooling: 0.65, pressure: 110 },
      firstPrice: { ofBurial: 0.55, fee: 0.2 },
      acceptance: 0.09,
      firstStepsPerResidue: 1200,
      settledFrom: 0.27,
      tolerance: 1.2,
      rerouting: 'regrowth',
    },
  },
});
