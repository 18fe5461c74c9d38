// Branch and bound over all conformations, for any matrix. docs/proofs.md gives the argument.
//
// Here a residue is named by `left`, the number of residues after it. Contact energies are rounded
// down to 16 bits. The field gives, for each cell and each residue still to come, the energy that
// the residue would have on that cell with the residues already placed.
//
// The field lies in the annex, in planes of one 8-lane SIMD vector for each cell. The last eight
// residues share the first plane, so the deepest branchings, which are most of them, touch no
// other.

import { annex, openAnnex } from '../annex';
import { bonds, energy as chainEnergy, length, loadBonds } from '../chain';
import { fitsWithBond, isConfined } from '../confines';
import { countEvaluation, spend } from '../effort';
import { BOX_CELLS, CENTRE, firstDirection, steps } from '../geometry';
import { Table } from '../table';
import { DIRECTIONS, NEIGHBOURS } from '../variant';
import { branch, haltDepth, nextBranch, setOut } from './cursor';
import { count, highestOfInterest, keep, wouldKeep } from './finds';
import { allSymmetries, fixingAfterStep, IDENTITY } from '../symmetry';

/** From the centre, so long a chain stays inside the box. */
const MAX_RESIDUES: i32 = 48;
const ROW_BYTES: i32 = 2 * MAX_RESIDUES;
const PLANE_BYTES: i32 = 16 * BOX_CELLS;
/** Added to the field of an occupied cell. It outweighs twelve contacts of ±500. */
const OCCUPIED: i16 = 16000;
const UNBOUNDED: i32 = 1 << 24;

/** Filled by the host: per residue, its rounded contact with each later one that it can touch. */
export const ROWS = memory.data(MAX_RESIDUES * ROW_BYTES, 16);
/** One row for each residue placed: the lowest field that each later residue has had on a free cell. */
const LOWEST_FIELDS = memory.data((MAX_RESIDUES + 1) * ROW_BYTES, 16);
/** Ones and then zeros, from which a mask of any number of lanes can be read. */
const MASKS = memory.data(2 * ROW_BYTES, 16);
/** Per residue, a bound on the contacts among it and those after it. */
const tailBounds = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
const fieldSteps = changetype<Table<i32>>(memory.data(DIRECTIONS * 4));

let unit: i64 = 1;
let isRounded = false;
/** In units. A conformation whose rounded energy is higher is of no interest. */
let limit: i32 = 0;
let isBoundingTail = false;
/** The bonds of the chain being searched. While a tail is being bounded, only the tail's count. */
let searchedBonds = 0;

function adoptLimit(): void {
  const highest = highestOfInterest();
  const units = highest >= 0 ? highest / unit : -((unit - 1 - highest) / unit);
  limit = i32(max<i64>(-UNBOUNDED, min<i64>(units, UNBOUNDED)));
}

function complete(rounded: i32): void {
  if (isBoundingTail) {
    limit = rounded - 1;
    return;
  }
  let energy = i64(rounded) * unit;
  if (isRounded) {
    spend(4 * length);
    loadBonds();
    energy = chainEnergy;
  }
  const before = highestOfInterest();
  count(energy, 1);
  if (wouldKeep(energy)) keep(energy);
  if (highestOfInterest() != before) adoptLimit();
}

/**
 * Fills this residue's row of LOWEST_FIELDS. Returns the row's sum over all later residues but the
 * next.
 */
// @inline
function leastWithPlaced(left: i32, cell: usize, first: i32): i32 {
  let sum = i32x4.splat(0);
  for (let lane = 0; lane < left - 1; lane += 8, cell += PLANE_BYTES) {
    const row = v128.load(ROWS + left * ROW_BYTES + 2 * lane);
    let around = v128.load(cell + fieldSteps[first]);
    for (let d = first + 1; d < first + NEIGHBOURS; d++) {
      around = i16x8.min_s(around, v128.load(cell + fieldSteps[d]));
    }
    const place = LOWEST_FIELDS + left * ROW_BYTES + 2 * lane;
    const least = i16x8.min_s(v128.load(place + ROW_BYTES), i16x8.add(around, row));
    v128.store(place, least);
    sum = i32x4.add(
      sum,
      i32x4.dot_i16x8_s(least, v128.load(MASKS + 2 * (MAX_RESIDUES + 1 - left + lane))),
    );
  }
  sum = i32x4.add(sum, i32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1);
}

/** Adds a residue's contacts to the field (`sign` 1), or takes them out (−1). */
// @inline
function changeField(left: i32, cell: usize, first: i32, sign: i16): void {
  for (let lane = 0; lane < left - 1; lane += 8, cell += PLANE_BYTES) {
    const row = i16x8.mul(v128.load(ROWS + left * ROW_BYTES + 2 * lane), i16x8.splat(sign));
    v128.store(cell, i16x8.add(v128.load(cell), i16x8.splat(sign * OCCUPIED)));
    for (let d = first; d < first + NEIGHBOURS; d++) {
      const beside = cell + fieldSteps[d];
      v128.store(beside, i16x8.add(v128.load(beside), row));
    }
  }
}

/**
 * Tries every step from the residue that has `left` after it. `cell` is the address of that
 * residue's cell in the field's first plane.
 */
function extend(left: i32, cell: usize, energy: i32, symmetries: u64): void {
  spend(NEIGHBOURS);
  countEvaluation();
  const first = firstDirection(i32(cell - annex()) >> 4);
  const rest = energy + leastWithPlaced(left, cell, first) + tailBounds[left - 1];
  const next = cell + ((left - 1) >> 3) * PLANE_BYTES + 2 * ((left - 1) & 7);
  let open = 0;
  let lowest: i32 = OCCUPIED;
  for (let d = first; d < first + NEIGHBOURS; d++) {
    const there = i32(load<i16>(next + fieldSteps[d]));
    open |= i32(there < OCCUPIED / 2) << d;
    lowest = min(lowest, there);
  }
  if (rest + lowest > limit) return;
  if (symmetries != IDENTITY) {
    for (let d = first; d < first + NEIGHBOURS; d++) {
      if (fixingAfterStep(symmetries, d) == 0) open &= ~(1 << d);
    }
  }

  const depth = length - 1 - left;
  const width = popcnt(open);
  let choice = branch(depth, width);
  for (let skipped = min(choice, width); skipped > 0; skipped--) open &= open - 1;
  changeField(left, cell, first, 1);
  for (; choice < width; choice = nextBranch(depth), open &= open - 1) {
    const direction = ctz(open);
    const gain = i32(load<i16>(next + fieldSteps[direction]));
    if (rest + gain > limit) continue;
    if (isConfined && !fitsWithBond(searchedBonds - left, direction)) continue;
    bonds[depth] = u8(direction);
    if (left == 1) complete(energy + gain);
    else {
      extend(
        left - 1,
        cell + fieldSteps[direction],
        energy + gain,
        fixingAfterStep(symmetries, direction),
      );
    }
  }
  changeField(left, cell, first, -1);
}

function searchFrom(left: i32): void {
  searchedBonds = left;
  memory.fill(LOWEST_FIELDS + (left + 1) * ROW_BYTES, 0, ROW_BYTES);
  extend(left, annex() + 16 * i32(CENTRE), 0, allSymmetries());
}

/**
 * Finds `tailBounds`, by solving ever longer tails of the chain until one takes more than
 * `mostSteps`. Call it once ROWS is filled, in multiples of `rowUnit`. It overwrites the cursor's
 * path.
 */
export function prepareTree(rowUnit: f64, rounds: bool, mostSteps: i32): void {
  openAnnex(((length + 7) >> 3) * PLANE_BYTES);
  unit = i64(rowUnit);
  isRounded = rounds;
  for (let d = 0; d < DIRECTIONS; d++) fieldSteps[d] = 16 * i32(steps[d]);
  for (let lane = 0; lane < MAX_RESIDUES; lane++) store<i16>(MASKS + 2 * lane, 1);
  isBoundingTail = true;
  for (let left = 1; left < length - 1; left++) {
    let strongest = 0;
    for (let lane = 0; lane < left; lane++) {
      strongest = min(strongest, i32(load<i16>(ROWS + left * ROW_BYTES + 2 * lane)));
    }
    tailBounds[left] = tailBounds[left - 1] + (NEIGHBOURS - 1) * strongest;
    if (!isBoundingTail) continue;
    limit = UNBOUNDED;
    setOut(0, 0, mostSteps);
    searchFrom(left);
    if (haltDepth() < 0) tailBounds[left] = limit + 1;
    else isBoundingTail = false;
  }
  isBoundingTail = false;
}

/** Call after `prepareTree`, `setGoal` and `setOut`. */
export function searchTree(): void {
  adoptLimit();
  searchFrom(length - 1);
}
