import { defineLattice, SYMMETRIES_OF_A_CUBE } from './lattice.js';
import { FCC_PACKING } from './fcc-packing.js';

export const fcc = defineLattice({
  name: 'fcc',
  // Here L is +y, though it is −y on the other lattices: so LatPack and CPSP have it.
  steps: [
    {
      FL: [1, 1, 0],
      FR: [1, -1, 0],
      FU: [1, 0, 1],
      FD: [1, 0, -1],
      BL: [-1, 1, 0],
      BR: [-1, -1, 0],
      BU: [-1, 0, 1],
      BD: [-1, 0, -1],
      LU: [0, 1, 1],
      LD: [0, 1, -1],
      RU: [0, -1, 1],
      RD: [0, -1, -1],
    },
  ],
  isBipartite: false,
  shortestLoop: 2,
  connectiveConstant: 10.037,
  hasPullMoves: true,
  packing: FCC_PACKING,
  symmetries: SYMMETRIES_OF_A_CUBE,
  tuning: {
    tempering: { hot: 1.2, cold: 0.32, open: { hot: 0.85, cold: 0.5 }, regrowthShare: 0.65 },
    threading: {
      restingShare: 0.92,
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
    },
    guests: {
      coreLengths: { some: 300, all: 1100 },
      // Guests give a good fold at once, and threading a better one in the end.
      coreShares: { first: 0.75, last: 0.12 },
      temperatures: [0.43, 0.33, 0.26],
      guestShares: [0.35, 0.036, 0.018, 0.01],
      loosenings: [0, 0],
      ownRates: [120, 50],
      commonRate: 900,
      eviction: { share: 0.05, cooling: 0.9, pressure: 8 },
      firstPrice: { ofBurial: 0.52, fee: 0.7 },
      acceptance: 0.17,
      firstStepsPerResidue: 1200,
      settledFrom: 0.4,
      tolerance: 0.6,
      rerouting: 'rebridging',
    },
  },
});
