// What an exhaustive search has found: its lowest folds, in the order of energy and then of finding,
// and how many there are at the lowest energy.

import { bonds, length } from '../chain';
import { Table } from '../table';
import { abandon, MAX_DEPTH } from './cursor';

const CAPACITY: i32 = 100;
const FOLDS = memory.data((CAPACITY + 1) * MAX_DEPTH);
const energies = changetype<Table<i64>>(memory.data((CAPACITY + 1) * 8));
const NEVER: i64 = -(i64(1) << 52);

let wanted = 0;
let kept = 0;
let keptUpTo: i64 = 0;
let knownLeast: i64 = 0;
let countedEnergy: i64 = NEVER;
let counted: i64 = 0;

/**
 * Forgets what was found. From now on the lowest `folds` at or below `upTo` are kept, and if `counts`,
 * the lowest at or below `countedFrom` are counted. None that is below `least` is of interest.
 */
export function setGoal(folds: i32, upTo: f64, least: f64, counts: bool, countedFrom: f64): void {
  wanted = min(folds, CAPACITY);
  kept = 0;
  keptUpTo = i64(upTo);
  knownLeast = i64(least);
  countedEnergy = counts ? i64(countedFrom) : NEVER;
  counted = 0;
}

/** No higher fold matters. */
// @inline
export function highestOfInterest(): i64 {
  return max(keptUpTo, countedEnergy);
}

// @inline
export function wouldKeep(energy: i64): bool {
  return energy <= keptUpTo;
}

// @inline
export function count(energy: i64, folds: i32): void {
  if (energy < countedEnergy) {
    countedEnergy = energy;
    counted = 0;
  }
  if (energy == countedEnergy) counted += folds;
}

/** Takes the fold in `bonds`, which `wouldKeep`. */
export function keep(energy: i64): void {
  let slot = kept;
  for (; slot > 0 && energies[slot - 1] > energy; slot--) energies[slot] = energies[slot - 1];
  const place = FOLDS + slot * MAX_DEPTH;
  memory.copy(place + MAX_DEPTH, place, (kept - slot) * MAX_DEPTH);
  memory.copy(place, bonds.address, length - 1);
  energies[slot] = energy;
  kept = min(kept + 1, wanted);
  if (kept == wanted) keptUpTo = energies[kept - 1] - 1;
  if (highestOfInterest() < knownLeast) abandon();
}

/** Puts one of the folds in `bonds`. False if fewer were kept. */
export function storeFind(index: i32): bool {
  if (index < kept) memory.copy(bonds.address, FOLDS + index * MAX_DEPTH, length - 1);
  return index < kept;
}

export function energyCounted(): f64 {
  return f64(countedEnergy);
}

/** One call's steps cannot count beyond 2^53. */
export function foldsCounted(): f64 {
  return f64(counted);
}
