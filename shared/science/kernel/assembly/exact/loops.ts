// With the cluster's residues in place, grows the rest of the chain in every way: the shortest loops
// first, since they are the likeliest to fail, and the two tails last.

import { bonds, length } from '../chain';
import { countEvaluation, spend } from '../effort';
import { directionOf, steps, stepsToCover, stepVectors } from '../geometry';
import { Table } from '../table';
import { NEIGHBOURS } from '../variant';
import { cells, holders, MAX_CELLS, places, size } from './cluster';
import { branch, MAX_DEPTH, nextBranch, nthBit } from './cursor';
import { count, keep, wouldKeep } from './finds';
import { fixingAfterStep } from '../symmetry';

/** A residue's role. A residue outside the cluster also marks its cell in `holders` with its role. */
export const POLAR: u8 = 100;
export const STRAY: u8 = 101;
export const IN_CLUSTER: u8 = 102;

/** Filled by the host with POLAR, and IN_CLUSTER for every H. */
export const roles = changetype<Table<u8>>(memory.data(MAX_DEPTH));
/** The residues of the cluster, in the order of the chain. */
export const members = changetype<Table<i32>>(memory.data(MAX_CELLS * 4));

// The residues outside the cluster, in the order of placing. Each has a root, which it grows from,
// and an anchor, which its loop must reach. In a tail the anchor is −1.
const residues = changetype<Table<i32>>(memory.data(MAX_DEPTH * 4));
const roots = changetype<Table<i32>>(memory.data(MAX_DEPTH * 4));
const anchors = changetype<Table<i32>>(memory.data(MAX_DEPTH * 4));
let planned = 0;
let lastStray = -1;

const cellOf = changetype<Table<i32>>(memory.data(MAX_DEPTH * 4));
const placeOf = changetype<Table<i32>>(memory.data(MAX_DEPTH * 3 * 4));
let energy: i64 = 0;

/** All the folds of one search have this energy. */
export function prepareLoops(foldEnergy: f64): void {
  energy = i64(foldEnergy);
}

function planRun(root: i32, sense: i32, run: i32, anchor: i32): void {
  for (let residue = root + sense; run > 0; run--, residue += sense) {
    if (roles[residue] == STRAY) lastStray = planned;
    residues[planned] = residue;
    roots[planned] = residue - sense;
    anchors[planned++] = anchor;
  }
}

/** Call once `members` is filled. */
export function planLoops(): void {
  planned = 0;
  lastStray = -1;
  const first = members[0];
  const last = members[size - 1];
  for (let run = 1; planned < last - first + 1 - size; run++) {
    for (let member = 1; member < size; member++) {
      if (members[member] - members[member - 1] == run + 1) {
        planRun(members[member - 1], 1, run, members[member]);
      }
    }
  }
  planRun(first, -1, first, -1);
  planRun(last, 1, length - 1 - last, -1);
}

/**
 * Counts the strays beside a cell. If the cluster touches the cell, the count is impossibly high,
 * since a stray may not stand there.
 */
function straysBeside(cell: i32): i32 {
  let strays = 0;
  for (let d = 0; d < NEIGHBOURS; d++) {
    const holder = holders[cell + i32(steps[d])];
    strays += holder == STRAY ? 1 : holder != 0 && holder != POLAR ? MAX_DEPTH : 0;
  }
  return strays;
}

// @inline
function isWithinReach(root: i32, direction: i32, anchor: i32): bool {
  const x = placeOf[3 * root] + stepVectors[3 * direction] - placeOf[3 * anchor];
  const y = placeOf[3 * root + 1] + stepVectors[3 * direction + 1] - placeOf[3 * anchor + 1];
  const z = placeOf[3 * root + 2] + stepVectors[3 * direction + 2] - placeOf[3 * anchor + 2];
  return stepsToCover(x, y, z) < anchor - root;
}

function complete(): void {
  count(energy, 1);
  if (!wouldKeep(energy)) return;
  for (let bond = 0; bond < length - 1; bond++) {
    bonds[bond] = u8(directionOf(cellOf[bond], cellOf[bond + 1]));
  }
  keep(energy);
}

/**
 * Places the residue of this step in every way. `pairs` is how many pairs the strays must still
 * make.
 */
function grow(depth: i32, step: i32, symmetries: u64, pairs: i32): void {
  if (step == planned) return complete();
  spend(2 * NEIGHBOURS);
  countEvaluation();
  const residue = residues[step];
  const root = roots[step];
  const isStray = roles[residue] == STRAY;
  let open = 0;
  for (let d = 0; d < NEIGHBOURS; d++) {
    const cell = cellOf[root] + i32(steps[d]);
    if (holders[cell] != 0 || (anchors[step] >= 0 && !isWithinReach(root, d, anchors[step]))) {
      continue;
    }
    const left = isStray ? pairs - straysBeside(cell) : 0;
    if (left < 0 || (left > 0 && step == lastStray) || fixingAfterStep(symmetries, d) == 0) {
      continue;
    }
    open |= 1 << d;
  }
  const width = popcnt(open);
  if (step == planned - 1 && !wouldKeep(energy)) return count(energy, width);
  for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth)) {
    const direction = nthBit(open, choice);
    const cell = cellOf[root] + i32(steps[direction]);
    cellOf[residue] = cell;
    for (let axis = 0; axis < 3; axis++) {
      placeOf[3 * residue + axis] = placeOf[3 * root + axis] + stepVectors[3 * direction + axis];
    }
    holders[cell] = roles[residue];
    grow(
      depth + 1,
      step + 1,
      fixingAfterStep(symmetries, direction),
      isStray ? pairs - straysBeside(cell) : pairs,
    );
    holders[cell] = 0;
  }
}

/** Grows the loops and tails. `taken` gives each member's cell, as a set of one. */
export function growLoops(depth: i32, taken: Table<u64>, symmetries: u64, strayPairs: i32): void {
  for (let member = 0; member < size; member++) {
    const index = i32(ctz(taken[member]));
    cellOf[members[member]] = cells[index];
    for (let axis = 0; axis < 3; axis++) {
      placeOf[3 * members[member] + axis] = places[3 * index + axis];
    }
  }
  grow(depth, 0, symmetries, strayPairs);
}
