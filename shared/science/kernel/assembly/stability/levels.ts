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

// @inline
function addTo(address: usize, folds: u32): void {
  store<u32>(address, load<u32>(address) + folds);
}

/** For four sequences. `zeros` has the addresses of their counts of level 0. */
// @inline
function countFolds(zeros: v128, levels: v128, folds: u32): void {
  const addresses = i32x4.add(zeros, i32x4.shl(levels, 2));
  addTo(i32x4.extract_lane(addresses, 0), folds);
  addTo(i32x4.extract_lane(addresses, 1), folds);
  addTo(i32x4.extract_lane(addresses, 2), folds);
  addTo(i32x4.extract_lane(addresses, 3), folds);
}

/** `lanes` has a bit for each sequence under which this map is the lowest so far. */
function noteLowest(map: usize, lanes: i32): void {
  for (; lanes != 0; lanes &= lanes - 1) store<usize>(LOWEST_MAPS + 4 * ctz(lanes), map);
}

/**
 * Adds the folds of the maps from `start` to `end` to the counts. `counts` is the address of the
 * first sequence's count of level 0.
 */
export function countLevels(start: usize, end: usize, mapBytes: usize, counts: usize): void {
  const firstZeros = i32x4.add(
    i32x4.splat(i32(counts)),
    i32x4(0, COUNTS_BYTES, 2 * COUNTS_BYTES, 3 * COUNTS_BYTES),
  );
  const lastZeros = i32x4.add(firstZeros, i32x4.splat(4 * COUNTS_BYTES));
  let lowest = i16x8.splat(i16.MAX_VALUE);
  let highest = i16x8.splat(i16.MIN_VALUE);
  for (let map = start; map < end; map += mapBytes) {
    let levels = sumOfBlock(map + 4);
    for (let at = map + 4 + BLOCK_BYTES; at < map + mapBytes; at += BLOCK_BYTES) {
      levels = i16x8.add(levels, sumOfBlock(at));
    }
    const isLower = i16x8.lt_s(levels, lowest);
    if (v128.any_true(isLower)) noteLowest(map, i16x8.bitmask(isLower));
    lowest = i16x8.min_s(lowest, levels);
    highest = i16x8.max_s(highest, levels);
    countFolds(firstZeros, i32x4.extend_low_i16x8_s(levels), load<u32>(map));
    countFolds(lastZeros, i32x4.extend_high_i16x8_s(levels), load<u32>(map));
  }
  v128.store(EXTREMES, lowest);
  v128.store(EXTREMES, highest, 16);
}
