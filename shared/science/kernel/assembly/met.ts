// The lowest distinct folds that the search has met since `watchFolds`, for --top. Recording them
// does not change the search.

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

/** Only a fold below this energy is recorded. */
export let meetingBar: i64 = i64.MIN_VALUE;
let wanted = 0;
let count = 0;
let highest = 0;

/**
 * Starts afresh to record up to `folds` folds below the energy `bar`. With 0 `folds`, recording
 * stops.
 */
export function watchFolds(folds: i32, bar: f64): void {
  wanted = min(folds, CAPACITY);
  meetingBar = wanted > 0 ? i64(bar) : i64.MIN_VALUE;
  count = 0;
}

// @inline
function component(direction: i32, axis: i32): i32 {
  return stepVectors[3 * direction + axis];
}

function dot(a: i32, b: i32): i32 {
  return (
    component(a, 0) * component(b, 0) +
    component(a, 1) * component(b, 1) +
    component(a, 2) * component(b, 2)
  );
}

/** The square of the volume that three directions span. */
function squaredVolume(a: i32, b: i32, c: i32): i32 {
  const square = dot(a, a);
  const ab = dot(a, b);
  const ac = dot(a, c);
  const bc = dot(b, c);
  return square * (square * square - ab * ab - ac * ac - bc * bc) + 2 * ab * ac * bc;
}

/**
 * Hashes the candidate so that no rotation or reflection changes the hash. It takes the angles
 * between each bond and the first three independent bonds.
 */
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
    else if (third == first && squaredVolume(first, second, bond) != 0) third = bond;
  }
  return hash;
}

/**
 * Records `candidate` unless its shape is known, replacing the highest fold if the list is full.
 * The energy must be below `meetingBar`.
 */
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
