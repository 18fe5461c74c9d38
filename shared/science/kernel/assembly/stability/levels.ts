// Counts the folds at each energy level, for eight sequences at once. ../../../stability/levels.ts
// explains the method, and lays out the data.
//
// Energies are small whole numbers here, so one vector holds them for all eight sequences:
//
//   term      | 8 × i16: the energy of a few contacts together |
//   sum       | a term's address | another term's address |      these add up to the next term
//   map       | u32: folds | the addresses of its terms, in one or more blocks of four |
//   counts    for each sequence, a u32 for each of the 65,536 levels

const BLOCK_BYTES: usize = 16;
const COUNTS_BYTES: i32 = 4 << 16;
/** Maps are taken in runs of this many. Summing a run and then counting it is quicker than mixing the two. */
const MAPS_IN_A_RUN: i32 = 256;

/** For each map of the present run, its level under each sequence. */
const RUN_LEVELS = memory.data(MAPS_IN_A_RUN * 16, 16);
/** For each sequence, as 8 × i16 twice: its lowest level, and its highest. */
const EXTREMES = memory.data(32, 16);
/** For each sequence, the address of the first map that has its lowest level. */
const LOWEST_MAPS = memory.data(8 * 4, 4);

export function extremesAddress(): usize {
  return EXTREMES;
}

export function lowestMapsAddress(): usize {
  return LOWEST_MAPS;
}

/** Runs the sums from `start` to `end`, and stores their terms from `target` on. */
export function addTerms(start: usize, end: usize, target: usize): void {
  for (let at = start; at < end; at += 8, target += 16) {
    v128.store(target, i16x8.add(v128.load(load<usize>(at)), v128.load(load<usize>(at, 4))));
  }
}

// @inline
function sumOfBlock(at: usize): v128 {
  return i16x8.add(
    i16x8.add(v128.load(load<usize>(at)), v128.load(load<usize>(at, 4))),
    i16x8.add(v128.load(load<usize>(at, 8)), v128.load(load<usize>(at, 12))),
  );
}

/** `lanes` has a bit for each sequence under which this map is the lowest so far. */
function noteLowest(map: usize, lanes: i32): void {
  for (; lanes != 0; lanes &= lanes - 1) store<usize>(LOWEST_MAPS + 4 * ctz(lanes), map);
}

/** Fills RUN_LEVELS, and keeps the extremes up to date. */
function sumRun(start: usize, end: usize, mapBytes: usize): void {
  let lowest = v128.load(EXTREMES);
  let highest = v128.load(EXTREMES, 16);
  for (let map = start, target = RUN_LEVELS; map < end; map += mapBytes, target += 16) {
    let levels = sumOfBlock(map + 4);
    for (let at = map + 4 + BLOCK_BYTES; at < map + mapBytes; at += BLOCK_BYTES) {
      levels = i16x8.add(levels, sumOfBlock(at));
    }
    const isLower = i16x8.lt_s(levels, lowest);
    if (v128.any_true(isLower)) noteLowest(map, i16x8.bitmask(isLower));
    lowest = i16x8.min_s(lowest, levels);
    highest = i16x8.max_s(highest, levels);
    v128.store(target, levels);
  }
  v128.store(EXTREMES, lowest);
  v128.store(EXTREMES, highest, 16);
}

// @inline
function countFolds(counts: usize, lane: i32, level: i16, folds: u32): void {
  const address = counts + lane * COUNTS_BYTES + 4 * i32(level);
  store<u32>(address, load<u32>(address) + folds);
}

function countRun(start: usize, end: usize, mapBytes: usize, counts: usize): void {
  for (let map = start, levels = RUN_LEVELS; map < end; map += mapBytes, levels += 16) {
    const folds = load<u32>(map);
    countFolds(counts, 0, load<i16>(levels, 0), folds);
    countFolds(counts, 1, load<i16>(levels, 2), folds);
    countFolds(counts, 2, load<i16>(levels, 4), folds);
    countFolds(counts, 3, load<i16>(levels, 6), folds);
    countFolds(counts, 4, load<i16>(levels, 8), folds);
    countFolds(counts, 5, load<i16>(levels, 10), folds);
    countFolds(counts, 6, load<i16>(levels, 12), folds);
    countFolds(counts, 7, load<i16>(levels, 14), folds);
  }
}

/**
 * Adds the folds of the maps from `start` to `end` to the counts. `counts` is the address of the
 * first sequence's count of level 0.
 */
export function countLevels(start: usize, end: usize, mapBytes: usize, counts: usize): void {
  v128.store(EXTREMES, i16x8.splat(i16.MAX_VALUE));
  v128.store(EXTREMES, i16x8.splat(i16.MIN_VALUE), 16);
  for (let run = start; run < end; run += MAPS_IN_A_RUN * mapBytes) {
    const runEnd = min(end, run + MAPS_IN_A_RUN * mapBytes);
    sumRun(run, runEnd, mapBytes);
    countRun(run, runEnd, mapBytes, counts);
  }
}
