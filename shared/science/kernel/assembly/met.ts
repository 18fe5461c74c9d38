// The lowest distinct folds that the search has passed through since `watchFolds`, for --top.
// Watching changes nothing that the search does.

import { bonds, length } from './chain';
import { stepVectors } from './geometry';
import { Table } from './table';
import { MAX_RESIDUES } from './variant';

const CAPACITY: i32 = 100;

/** The directions of the fold that `meet` is to consider. */
export const candidate = changetype<Table<u8>>(memory.data(MAX_RESIDUES));
const FOLDS = memory.data(CAPACITY * MAX_RESIDUES);
const energies = changetype<Table<i64>>(memory.data(CAPACITY * 8));
const shapes = changetype<Table<u64>>(memory.data(CAPACITY * 8));

/** Only a fold below this is wanted. */
export let meetingBar: i64 = i64.MIN_VALUE;
let wanted = 0;
let count = 0;
let highest = 0;

/** Forgets what was met. With 0 `folds`, it stops watching. */
export function watchFolds(folds: i32, bar: f64): void {
  wanted = min(folds, CAPACITY);
  meetingBar = wanted > 0 ? i64(bar) : i64.MIN_VALUE;
  count = 0;
}

// @inline
function part(direction: i32, axis: i32): i32 {
  return stepVectors[3 * direction + axis];
}

function dot(a: i32, b: i32): i32 {
  return part(a, 0) * part(b, 0) + part(a, 1) * part(b, 1) + part(a, 2) * part(b, 2);
}

/** The square of the volume that three directions span. */
function spanOf(a: i32, b: i32, c: i32): i32 {
  const square = dot(a, a);
  const ab = dot(a, b);
  const ac = dot(a, c);
  const bc = dot(b, c);
  return square * (square * square - ab * ab - ac * ac - bc * bc) + 2 * ab * ac * bc;
}

/** A hash that no rotation or reflection changes: of each bond's angles to the first three independent ones. */
function shapeOfCandidate(): u64 {
  const first: i32 = candidate[0];
  let second = first;
  let third = first;
  let hash: u64 = 0;
  for (let i = 1; i < length - 1; i++) {
    const bond: i32 = candidate[i];
    const angles = 62 + 25 * dot(bond, first) + 5 * dot(bond, second) + dot(bond, third);
    hash = rotl<u64>((hash + angles + 1) * 0x9e3779b97f4a7c15, 29);
    if (second == first) second = bond;
    else if (third == first && spanOf(first, second, bond) != 0) third = bond;
  }
  return hash;
}

/** The energy must be below `meetingBar`. */
export function meet(energy: i64): void {
  const shape = shapeOfCandidate();
  for (let k = 0; k < count; k++) if (shapes[k] == shape) return;
  const slot = count < wanted ? count++ : highest;
  shapes[slot] = shape;
  energies[slot] = energy;
  memory.copy(FOLDS + slot * MAX_RESIDUES, candidate.address, length - 1);
  if (count < wanted) return;
  highest = 0;
  for (let k = 1; k < count; k++) if (energies[k] > energies[highest]) highest = k;
  meetingBar = energies[highest];
}

/** Puts one of the folds in `bonds`. False if fewer were met. */
export function storeMet(index: i32): bool {
  if (index >= count) return false;
  memory.copy(bonds.address, FOLDS + index * MAX_RESIDUES, length - 1);
  return true;
}
