// A depth-first search that can stop anywhere and go on later, on any thread. Its place is the list of
// the choices that lead there. Every branching is written as
//
//   for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth))
//
// and its choices must follow from the choices above it alone. What comes before a branching is done
// again when the search goes on, so it must record nothing.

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

/** Starts from the first `depth` choices in `path`, of which `fixed` stay, for about so many steps. */
export function setOut(depth: i32, fixed: i32, steps: i32): void {
  replayedDepth = depth;
  fixedDepth = fixed;
  lastStep = stepsSpent() + steps;
  haltedDepth = -1;
}

/** How much of `path` leads to where the search must go on; −1 if it is over. */
export function haltDepth(): i32 {
  return haltedDepth;
}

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

/** The place of a mask's set bit number `choice`, from 0. */
// @inline
export function nthBit(mask: u64, choice: i32): i32 {
  for (; choice > 0; choice--) mask &= mask - 1;
  return i32(ctz(mask));
}
