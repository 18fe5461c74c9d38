// Chooses the candidates that go on. They stay in their order, and nothing is sorted: a histogram of
// the ranks says where to cut.

import { Table } from '../table';
import { candidateAt, endings } from './beam';
import { lowestRank } from './extend';

const BINS: i32 = 1024;
const BIN_SHIFT: i32 = 2;
/** Marks a candidate that lost to a better candidate with the same ending. */
const MERGED: i32 = i32.MAX_VALUE;

const histogram = changetype<Table<i32>>(memory.data(BINS * 4));

/** The highest rank that the latest selection kept, rounded down to its bin. */
export let cutoff: i32 = 0;

// @inline
function moveCandidate(from: i32, to: i32): void {
  v128.store(changetype<usize>(candidateAt(to)), v128.load(changetype<usize>(candidateAt(from))));
}

// @inline
function binOf(candidate: i32, lowest: i32): i32 {
  return i32(min(u32(candidateAt(candidate).rank - lowest) >> BIN_SHIFT, u32(BINS - 1)));
}

function keepBest(count: i32, width: i32): i32 {
  const lowest = lowestRank;
  memory.fill(histogram.address, 0, BINS * 4);
  for (let k = 0; k < count; k++) histogram[binOf(k, lowest)]++;

  let lastBin = 0;
  let roomInLastBin = min(width, count);
  while (histogram[lastBin] < roomInLastBin) roomInLastBin -= histogram[lastBin++];
  cutoff = lowest + (lastBin << BIN_SHIFT);

  let kept = 0;
  for (let k = 0; k < count; k++) {
    const bin = binOf(k, lowest);
    const isLast = i32(bin == lastBin) & i32(roomInLastBin > 0);
    roomInLastBin -= isLast;
    moveCandidate(k, kept);
    kept += i32(bin < lastBin) | isLast;
  }
  return kept;
}

/** Keeps only the best of the candidates that end alike, since they have much the same future. */
function mergeAlike(count: i32): i32 {
  const shift = clz(count) - 1;
  for (let k = 0; k < count; k++) {
    const candidate = candidateAt(k);
    const slot = i32(candidate.ending >> shift);
    // The table is never cleared, so an entry counts only if its candidate has this very ending.
    const other = endings[slot];
    if (u32(other) < u32(k) && candidateAt(other).ending == candidate.ending) {
      const isBetter = candidate.rank < candidateAt(other).rank;
      candidateAt(isBetter ? other : k).rank = MERGED;
      if (!isBetter) continue;
    }
    endings[slot] = k;
  }
  let kept = 0;
  for (let k = 0; k < count; k++) {
    moveCandidate(k, kept);
    kept += i32(candidateAt(k).rank != MERGED);
  }
  return kept;
}

/** Keeps at most `width` of `count` candidates, and returns how many. `count` must be above 0. */
export function selectCandidates(count: i32, width: i32): i32 {
  return mergeAlike(keepBest(count, width));
}
