// How densely FCC, BCC and diamond can be packed. test/science/exact/packings.system.js proves the tables,
// and docs/proofs.md gives the arguments for them and for the bounds beyond them.

import {
  betweenStaggeredLayers,
  mostPairsOnCubic,
  mostPairsOnSquare,
  type Packing,
} from './packing.js';

/** The mth digit is how many more pairs the densest set of m sites has than the densest of m − 1. */
const GAINS = {
  fcc: [
    '0123243334 3444444444 4445444454 5445455644 4454545445 5645454455',
    '6454545645 5455645564 4545564545 4565455645 5645455645 5645564556',
    '4556455645 5645564556 4556455645 5645565645 5645564556 4556564556',
    '5645564556 5645565656 6455645564 5564556564 5565645565 6455645565',
    '6566455656 4556564556 4556565664 5565645565 6455656645 5656564556',
    '5656645565 6566455645',
  ],
  bcc: [
    '0112222322 3233422323 3423233423 3423342334 2334342334 2334342334',
    '3434423342 3343423343 4344233434 2334343442 3343434423 3434344233',
    '4343442334 3434434423 3434344233 4343443442 3343434434 4344423343',
    '4344233434 3443442334 3434434434 4423343434 4344233434 3443443444',
    '2334343443 443444',
  ],
  diamond: [
    '0111121122 1122112211 2212221122 1222211221 2222112212 2221122122',
    '2212222211 2212222122 2222112212 2221222222 1122122221 2222221122',
    '1222212222 2212222222 1122122221 2222221222 2222211221 2222122222',
  ],
};

export type TabledLattice = keyof typeof GAINS;

/** The most pairs, by number of sites from 0. */
export function provenPairs(lattice: TabledLattice): number[] {
  const pairs = [0];
  for (const gain of GAINS[lattice].join('').replaceAll(' ', '')) {
    pairs.push(pairs[pairs.length - 1] + Number(gain));
  }
  return pairs;
}

/**
 * A packing that uses the table as far as it goes. Beyond the table it takes the lower of two
 * bounds: `general`, and the table's last entry plus `mostGain` for each further site. `mostGain`
 * is the most neighbours that the outermost site of a set can have.
 */
function packingOf(
  lattice: TabledLattice,
  mostGain: number,
  general: Omit<Packing, 'layers'>,
): Packing {
  const pairs = provenPairs(lattice);
  const last = pairs.length - 1;
  const byTable = (sites: number): number =>
    pairs.at(sites) ?? pairs[last] + mostGain * (sites - last);
  return {
    mostPairs: (sites) =>
      sites <= last ? pairs[sites] : Math.min(byTable(sites), general.mostPairs(sites)),
    source: (sites) =>
      sites <= last || byTable(sites) <= general.mostPairs(sites)
        ? "Firefold's table, proven by exhaustive search"
        : general.source(sites),
  };
}

export const FCC_PACKING: Packing = {
  // The six axes fall into two sets of three, each of which makes FCC a cubic lattice.
  ...packingOf('fcc', 6, {
    mostPairs: (sites) => 2 * mostPairsOnCubic(sites),
    source: () => 'Alonso & Cerf 1996',
  }),
  layers: { within: mostPairsOnSquare, between: betweenStaggeredLayers },
};

export const BCC_PACKING: Packing = {
  // Any three of the four axes make BCC a cubic lattice, and each bond is in three such sets.
  ...packingOf('bcc', 4, {
    mostPairs: (sites) => Math.floor((4 * mostPairsOnCubic(sites)) / 3),
    source: () => 'Alonso & Cerf 1996',
  }),
  layers: { within: () => 0, between: betweenStaggeredLayers },
};

/**
 * Each bond lies in three of the six families of zigzag lines. A set loses one pair for each line
 * that it meets.
 */
export const DIAMOND_PACKING = packingOf('diamond', 2, {
  mostPairs: (sites) => Math.floor(2 * sites - 2 * Math.cbrt(Math.ceil(sites / 2) ** 2) + 1e-9),
  source: () => 'the inequality of Loomis & Whitney 1949',
});
