import {
  betweenStaggeredLayers,
  mostPairsOnCubic,
  mostPairsOnSquare,
  type Packing,
} from './packing.js';

/** By sites, the pairs of the optimal cores of CPSP-tools (Backofen & Will). */
// prettier-ignore
const PUBLISHED = [
  0, 0, 1, 3, 6, 8, 12, 15, 18, 21, 25, 28, 32, 36, 40, 44, 48, 52, 56, 60,
  64, 68, 72, 76, 81, 85, 89, 93, 97, 102, 106, 111, 115, 119, 124, 128, 133, 138, 144, 148,
  152, 156, 160, 165, 169, 174, 178, 183, 187, 191, 196, 201, 207, 211, 215, 220, 225, 229, 233, 238,
  243, 249, 253, 258, 262, 267, 271, 276, 282, 286, 291, 296, 300, 304, 309, 316, 320, 325, 330, 336,
  340, 344, 349, 353, 358, 363, 369, 373, 378, 382, 387, 391, 396, 401, 407, 411, 416, 421, 427, 431,
  436, 441, 447, 451, 456, 460, 465, 470, 476, 480, 485, 490, 496, 500, 505, 510, 516, 520, 525, 530,
  536, 540, 545, 550, 556, 560, 565, 570, 576, 580, 585,
];
/** For these the table is too low: test/fixtures/dense-fcc-folds.tsv has a fold with one pair more. */
const REFUTED = [54, 73, 74, 93];
const PUBLISHED_SIZES: [sites: number, pairs: number][] = [
  [PUBLISHED.length - 1, PUBLISHED[PUBLISHED.length - 1]],
  [150, 685],
  [200, 942],
];

/** One more site adds at least one pair to the best, and an outermost site has at most six. */
function byTable(sites: number): number {
  if (REFUTED.includes(sites)) return byTable(sites - 1) + 6;
  return (
    PUBLISHED.at(sites) ??
    Math.min(
      ...PUBLISHED_SIZES.map(([size, pairs]) => pairs + (sites > size ? 6 : 1) * (sites - size)),
    )
  );
}

/** The six axes fall into two sets of three, each of which makes FCC a cubic lattice. */
function byCubic(sites: number): number {
  return 2 * mostPairsOnCubic(sites);
}

export const FCC_PACKING: Packing = {
  mostPairs: (sites) => Math.min(byTable(sites), byCubic(sites)),
  source: (sites) =>
    byTable(sites) <= byCubic(sites) ? "Backofen & Will's table" : 'Alonso & Cerf 1996',
  layers: { within: mostPairsOnSquare, between: betweenStaggeredLayers },
};
