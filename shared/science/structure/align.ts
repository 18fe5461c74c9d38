// Pairs the residues of two sequences that are mostly the same, such as those that a structure shows
// and those that were deposited. Either may overhang the other at no cost.

const SCORE = { match: 2, mismatch: -2, gap: -3, likelyGap: -0.5, longer: -0.01 };
const NOTHING = -1e9;
// How a cell was reached, and whether a gap that ends there was open before.
const [BY_PAIR, BY_SKIP, BY_EXTRA, SKIP_GOES_ON] = [0, 1, 2, 4];

/**
 * For each residue of `part`, its index in `whole`, or −1. `isBroken(at)` says that residues are
 * probably missing just before residue `at` of `part`. That decides between alignments that the
 * letters alone cannot.
 */
export function align(
  part: string,
  whole: string,
  isBroken: (at: number) => boolean = () => false,
): number[] {
  const places = Array.from(part, (_, at) => at);
  const offset = whole.indexOf(part);
  if (offset >= 0 && (part === whole || !places.some(isBroken))) {
    return places.map((at) => offset + at);
  }

  const width = whole.length + 1;
  const ways = new Uint8Array((part.length + 1) * width);
  let [above, row] = [new Float64Array(width), new Float64Array(width)];
  let end = { score: NOTHING, i: 0, j: 0 };
  for (let i = 1; i <= part.length; i++, [above, row] = [row, above]) {
    const opening = i < part.length && isBroken(i) ? SCORE.likelyGap : SCORE.gap;
    for (let j = 1, skip = NOTHING; j < width; j++) {
      const goesOn = skip + SCORE.longer > row[j - 1] + opening;
      skip = goesOn ? skip + SCORE.longer : row[j - 1] + opening;
      const pair = above[j - 1] + (part[i - 1] === whole[j - 1] ? SCORE.match : SCORE.mismatch);
      row[j] = Math.max(pair, skip, above[j] + SCORE.gap);
      const way = row[j] === pair ? BY_PAIR : row[j] === skip ? BY_SKIP : BY_EXTRA;
      ways[i * width + j] = way | (goesOn ? SKIP_GOES_ON : 0);
      if ((i === part.length || j === whole.length) && row[j] > end.score) {
        end = { score: row[j], i, j };
      }
    }
  }

  places.fill(-1);
  for (let { i, j } = end, isSkipping = false; i > 0 && j > 0;) {
    const way = ways[i * width + j];
    if (isSkipping || (way & 3) === BY_SKIP) {
      isSkipping = (way & SKIP_GOES_ON) !== 0;
      j--;
    } else if ((way & 3) === BY_PAIR) places[--i] = --j;
    else i--;
  }
  return places;
}
