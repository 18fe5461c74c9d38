// The cursor lets a depth-first search stop anywhere and resume later, on any thread. It is the
// path of choices from the root, which a resumed search replays. Every branching is written as
//
//   for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth))
//
// A branching's choices must depend only on the choices above it. The code that leads up to a
// branching runs again on a replay, so it must not record any result.

import { stepsSpent } from '../effort';
import { Table } from '../table';

export const MAX_DEPTH: i32 = 400;
const END: i32 = i32.MAX_VALUE;

/** By depth, the choice that was taken, and how many there were. */
export const path = changetype<Table<i32>>(memory.data(MAX_DEPTH * 4));
export const widths = changetype<Table<i32>>(memory.data(MAX_DEPTH * 4));

let replayedDepth = 0;
/** Choices above this depth do not change. */
let fixedDepth = 0;
let lastStep: i64 = 0;
let haltedDepth = -1;

/**
 * Prepares a search of about `steps` steps. It resumes after the first `depth` choices in `path`,
 * and never changes the first `fixed` of them.
 */
export function setOut(depth: i32, fixed: i32, steps: i32): void {
  replayedDepth = depth;
  fixedDepth = fixed;
  lastStep = stepsSpent() + steps;
  haltedDepth = -1;
}

/** The length of the `path` at which the search must resume, or −1 if it has finished. */
export function haltDepth(): i32 {
  return haltedDepth;
}

/** Makes every open branching end, so that the search returns. */
export function abandon(): void {
  fixedDepth = END;
}

// @inline
export function branch(depth: i32, width: i32): i32 {
  widths[depth] = width;
  if (depth < replayedDepth) return path[depth];
  if (depth > replayedDepth && stepsSpent() > lastStep) {
    haltedDepth = depth;
    abandon();
    return END;
  }
  path[depth] = 0;
  return 0;
}

// @inline
export function nextBranch(depth: i32): i32 {
  replayedDepth = -1;
  if (depth < fixedDepth) return END;
  const choice = path[depth] + 1;
  path[depth] = choice;
  return choice;
}

/** The index of a mask's set bit number `choice`, counted from 0. */
// @inline
export function nthBit(mask: u64, choice: i32): i32 {
  for (; choice > 0; choice--) mask &= mask - 1;
  return i32(ctz(mask));
}
