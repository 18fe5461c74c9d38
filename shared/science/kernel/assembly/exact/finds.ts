// The results of an exhaustive search: its lowest folds, and a count of the folds at the lowest
// energy. Folds of equal energy stay in the order in which they were found.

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
 * Forgets what was found, and says what to look for. The search keeps its lowest `folds` folds at
 * or below `upTo`. If `counts`, it also counts the folds of the lowest energy at or below
 * `countedFrom`. It ends early once only folds below `least` could change the result.
 */
export function setGoal(folds: i32, upTo: f64, least: f64, counts: bool, countedFrom: f64): void {
  wanted = min(folds, CAPACITY);
  kept = 0;
  keptUpTo = i64(upTo);
  knownLeast = i64(least);
  countedEnergy = counts ? i64(countedFrom) : NEVER;
  counted = 0;
}

/** The highest energy at which a fold would still be kept or counted. */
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

/** Inserts the fold in `bonds` among the lowest. `wouldKeep` must be true of its energy. */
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

/** An f64 holds the count exactly, since the steps of one call cannot count beyond 2^53. */
export function foldsCounted(): f64 {
  return f64(counted);
}
