// The histogram of conformations by energy level, with the sums that averages need. Level 0 is the
// ground state, and every other level is a bin of energies.

import { Table } from './table';

export const MAX_LEVELS: i32 = 1030;
const FIELDS: i32 = 4;

/**
 * Four sums for each level: the count of conformations, their energy above the bin's start, n² Rg²
 * (n residues, radius of gyration Rg), and their squared end-to-end distance.
 */
export const tallies = changetype<Table<i64>>(memory.data(MAX_LEVELS * FIELDS * 8, 8));

let ground: i64 = 0;
let start: i64 = 0;
let width: i64 = 1;
let ceiling: i64 = 0;
let perWidth: f64 = 1;

/**
 * Empties the sums. Level 1 begins at `firstEnergy`, and the last level also takes all higher
 * energies.
 */
export function defineLevels(
  groundEnergy: f64,
  firstEnergy: f64,
  binWidth: f64,
  levels: i32,
): void {
  ground = i64(groundEnergy);
  start = i64(firstEnergy);
  width = i64(binWidth);
  perWidth = 1 / binWidth;
  ceiling = start + (levels - 1) * width - 1;
  memory.fill(tallies.address, 0, MAX_LEVELS * FIELDS * 8);
}

// @inline
export function levelOf(energy: i64): i32 {
  // The half keeps rounding from tipping an energy that is just at a bin's start.
  return energy <= ground ? 0 : 1 + i32((f64(min(energy, ceiling) - start) + 0.5) * perWidth);
}

/** The number that level 0 would have if it lay directly below the lowest bin that can be occupied. */
export function placeOfGround(): i32 {
  return levelOf(ground + 1) - 1;
}

// @inline
export function addToLevel(level: i32, energy: i64, gyration: i64, ends: i64, weight: i64): void {
  tallies[FIELDS * level] += weight;
  if (level > 0) {
    tallies[FIELDS * level + 1] += weight * (min(energy, ceiling) - start - (level - 1) * width);
  }
  tallies[FIELDS * level + 2] += weight * gyration;
  tallies[FIELDS * level + 3] += weight * ends;
}

export function talliesAddress(): usize {
  return tallies.address;
}
