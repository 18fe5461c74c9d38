// Regrowth with guests, on the cubic lattice. The chain leaves its path one residue at a time, stays
// near it, and rejoins it as soon as it can afford to. Most detours fail within two residues, and
// cost no more.
//
// A vector holds one lane for each neighbour of a cell, in the order of the directions.

import { spend } from '../effort';
import { distanceAddress, OFFSET_A, OFFSET_B, OFFSET_C } from '../geometry';
import { Table } from '../table';
import { allowanceIn, GUMBEL_UNIT, gumbelNoise, senseIn, temperature } from './chance';
import { Cell, CELL_BYTES, CELL_SHIFT, contact, fieldAt, isInside, stepOf } from './field';
import { noteIfFold } from './folds';
import {
  companionOf,
  costIn,
  costOn,
  GUEST,
  offerFor,
  OWNER,
  ownerOf,
  Pair,
  pairFor,
  pairOn,
  seat,
} from './occupants';
import { cellOf, exists, laneOf, priceOf, setCellOf, Tag } from './residues';
import { destinations, LONGEST_STRETCH } from './stretch';

const STEPS_PER_RESIDUE: i32 = 6;
/** In temperatures above the allowance: the cost at which a detour is given up. */
const HOPELESS: i32 = 4;
/** Sites are picked at 9/16 of the temperature. The 2^15 is that of a fixed-point product. */
const PICKING_WARMTH: i32 = (0x8000 * 9) / 16;
/** A rank is a coarse cost above a direction, so that the lowest lane names its own direction. */
const DIRECTION_MASK: i32 = 7;
const BARRED: i32 = i16.MAX_VALUE;

const loggedCells = changetype<Table<Cell>>(memory.data(2 * LONGEST_STRETCH * 4));
const loggedPairs = changetype<Table<Pair>>(memory.data(2 * LONGEST_STRETCH * 4));

/** Reads 16 bits at the same place in each neighbour, which are `scale` bytes a cell apart. */
// @inline
function gather(address: usize, scale: i32): v128 {
  let lanes = v128.load16_splat(address + OFFSET_A * scale);
  lanes = v128.load16_lane(address - OFFSET_A * scale, lanes, 1);
  lanes = v128.load16_lane(address + OFFSET_B * scale, lanes, 2);
  lanes = v128.load16_lane(address - OFFSET_B * scale, lanes, 3);
  lanes = v128.load16_lane(address + OFFSET_C * scale, lanes, 4);
  return v128.load16_lane(address - OFFSET_C * scale, lanes, 5);
}

/** All ones in the lane of the neighbour that is `step` away, if it is one. */
// @inline
function laneAt(step: i32): v128 {
  const ahead = i16x8(i16(OFFSET_A), 0, i16(OFFSET_B), 0, i16(OFFSET_C), 0, 0, 0);
  const behind = i16x8(0, i16(OFFSET_A), 0, i16(OFFSET_B), 0, i16(OFFSET_C), 0, 0);
  return i16x8.eq(i16x8.sub(ahead, behind), i16x8.splat(i16(step >> CELL_SHIFT)));
}

/** The steps from each neighbour of `from` to `goal`; zero in the two spare lanes. */
// @inline
function gapsTo(goal: Cell, from: Cell): v128 {
  const pairsOfBytes = gather(distanceAddress((from - goal) >> CELL_SHIFT), 1);
  return v128.and(pairsOfBytes, i16x8(255, 255, 255, 255, 255, 255, 0, 0));
}

/** The lowest rank among the lanes that are not barred, or BARRED. */
// @inline
function lowestRank(costs: v128, barred: v128): i32 {
  const cleared = v128.andnot(costs, i16x8.splat(i16(DIRECTION_MASK)));
  const ranks = v128.or(cleared, i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  let lanes = v128.bitselect(i16x8.splat(i16(BARRED)), ranks, barred);
  lanes = i16x8.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 2, 2, 2, 2));
  lanes = i16x8.min_s(lanes, v128.shuffle<i32>(lanes, lanes, 1, 1, 1, 1));
  return min<i32>(i16x8.extract_lane_s(lanes, 0), i16x8.extract_lane_s(lanes, 1));
}

// @inline
function neighbourAt(from: Cell, rank: i32): Cell {
  return from + stepOf(rank & DIRECTION_MASK);
}

// @inline
function costOfArriving(cell: Cell, residue: Tag): i32 {
  return costIn(offerFor(cell, residue, ownerOf(cell))) - fieldAt(cell, laneOf(ownerOf(cell)));
}

// @inline
function seatAndLog(cell: Cell, pair: Pair, entry: i32): void {
  loggedCells[entry] = cell;
  loggedPairs[entry] = pairOn(cell);
  seat(cell, pair);
}

export function tryDetour(first: Tag, bits: u32): bool {
  const sense = senseIn(bits);
  if (!exists(first - sense)) return false;
  const allowance = allowanceIn(bits);
  const hopeless = allowance + HOPELESS * temperature;
  const warmth = i16x8.splat(i16(min(BARRED, (temperature * PICKING_WARMTH) / GUMBEL_UNIT)));
  const zeros = i16x8.splat(0);
  let from = cellOf(first - sense);
  let change = 0;
  let logged = 0;
  for (let count = 1, residue = first; count <= LONGEST_STRETCH; count++, residue += sense) {
    spend(STEPS_PER_RESIDUE);
    const old = cellOf(residue);
    const stayer = companionOf(old, residue);
    change += fieldAt(old, laneOf(stayer)) - costOn(old);
    seatAndLog(old, stayer, logged++);

    // Ranks take an occupied site to cost the residue's price; the exact cost may be lower.
    const gaps = gapsTo(exists(residue + sense) ? cellOf(residue + sense) : from, from);
    const isFree = i16x8.eq(gather(from + OWNER, CELL_BYTES), zeros);
    const isFull = i16x8.ne(gather(from + GUEST, CELL_BYTES), zeros);
    const fields = gather(from + laneOf(residue), CELL_BYTES);
    const costs = v128.and(i16x8.sub_sat_s(fields, i16x8.splat(i16(priceOf(residue)))), isFree);
    const barred = v128.or(isFull, laneAt(old - from));

    const rejoining = lowestRank(costs, v128.or(barred, i16x8.ne(gaps, i16x8.splat(1))));
    let cell = neighbourAt(from, select(0, rejoining, rejoining == BARRED));
    const rejoins = rejoining != BARRED && change + costOfArriving(cell, residue) <= allowance;
    if (!rejoins) {
      const noisy = i16x8.sub_sat_s(costs, i16x8.q15mulr_sat_s(gumbelNoise(), warmth));
      const straying = lowestRank(noisy, v128.or(barred, i16x8.ne(gaps, i16x8.splat(3))));
      if (straying == BARRED) break;
      cell = neighbourAt(from, straying);
      change += costOfArriving(cell, residue);
      // The bond that is now broken will count again.
      if (change + contact(laneOf(residue), laneOf(residue + sense)) > hopeless) break;
    }
    if (!isInside(cell)) break;
    const host = ownerOf(cell);
    seatAndLog(cell, pairFor(offerFor(cell, residue, host), residue, host), logged++);
    destinations[count - 1] = from = cell;
    if (rejoins) {
      for (let k = 0; k < count; k++) setCellOf(first + k * sense, destinations[k]);
      noteIfFold();
      return true;
    }
  }
  while (logged-- > 0) seat(loggedCells[logged], loggedPairs[logged]);
  return false;
}
