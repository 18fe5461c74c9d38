// Regrowth with guests, on lattices where only even and odd residues touch. The chain leaves its path
// one residue at a time, stays near it, and rejoins it as soon as it can afford to.
//
// Nearly all detours fail, so a trial only pencils its occupants in and leaves the fields as they are.
// It logs the cells that it changes, and corrects each field that it reads by that log.

import { spend } from '../effort';
import { Table } from '../table';
import { allowanceIn, GUMBEL_UNIT, gumbelNoise, senseIn, temperature } from './chance';
import { areNeighbours, Cell, contact, directionBetween, fieldAt, isInside, stepOf } from './field';
import { noteIfFold } from './folds';
import {
  bearingOf,
  cheapestLane,
  gather,
  LANE_MASK,
  lanesBeside,
  lanesThreeAway,
  NO_LANE,
} from './lanes';
import {
  companionOf,
  guestOf,
  OWNER,
  ownerOf,
  Pair,
  pairOf,
  pairOn,
  pencilIn,
  seat,
} from './occupants';
import { cellOf, exists, laneOf, NOBODY, priceOf, setCellOf, Tag } from './residues';
import { LONGEST_STRETCH } from './stretch';

const STEPS_PER_RESIDUE: i32 = 4;
/** In temperatures above the allowance: the cost at which a detour is given up. */
declare const HOPELESS_DETOUR: f32;
/** Sites are picked at this part of the temperature. */
declare const PICKING_WARMTH: f32;

/** A change of one cell's occupants. */
@unmanaged
@final
class Entry {
  cell: Cell;
  before: Pair;
  after: Pair;
  /** The lanes of the owners before and after. */
  oldLane: u16;
  newLane: u16;
}

/** The cost of a site that has two residues already. */
const FULL: i32 = 1 << 28;
const ENTRY_BYTES: i32 = 16;
/** Each residue has two entries: for the cell that it leaves, and for the one that it comes to. */
const RESIDUE_BYTES: i32 = 2 * ENTRY_BYTES;
const LOG = i32(memory.data(LONGEST_STRETCH * RESIDUE_BYTES, 16));
/** The corrected fields of the neighbours that a residue can choose from. */
const choiceFields = changetype<Table<i16>>(memory.data(16, 16));

// @inline
function entryAt(address: i32): Entry {
  return changetype<Entry>(address);
}

// @inline
function pencilAndLog(address: i32, cell: Cell, pair: Pair): void {
  const entry = entryAt(address);
  entry.cell = cell;
  entry.before = pairOn(cell);
  entry.after = pair;
  entry.oldLane = u16(laneOf(ownerOf(cell)));
  entry.newLane = u16(laneOf(pair & 0xffff));
  pencilIn(cell, pair);
}

/** What a logged change adds to a lane of the fields beside it. */
// @inline
function effectOn(lane: i32, entry: Entry): i32 {
  return contact(lane, entry.newLane) - contact(lane, entry.oldLane);
}

/** What a logged change adds to the cost of giving a cell's ownership from one lane to another. */
// @inline
function effectOnChange(cell: Cell, before: i32, after: i32, entry: Entry): i32 {
  return (effectOn(after, entry) - effectOn(before, entry)) & -i32(areNeighbours(cell, entry.cell));
}

// @inline
function effectOnChoices(from: Cell, lane: i32, entry: Entry): v128 {
  return v128.and(
    lanesBeside(bearingOf(entry.cell, from)),
    i16x8.splat(i16(effectOn(lane, entry))),
  );
}

/** The field of a cell of the residue whose entries begin at `end`. Only every other residue can touch it. */
// @inline
function correctedField(cell: Cell, lane: i32, end: i32): i32 {
  let field = fieldAt(cell, lane);
  for (let at = end - RESIDUE_BYTES; at >= LOG; at -= 2 * RESIDUE_BYTES) {
    const left = entryAt(at);
    const taken = entryAt(at + ENTRY_BYTES);
    field += effectOn(lane, left) & -i32(areNeighbours(cell, left.cell));
    field += effectOn(lane, taken) & -i32(areNeighbours(cell, taken.cell));
  }
  return field;
}

/** The cheaper way for a residue to come to the neighbour of `from` that `choice` names. */
// @inline
function costOfArriving(from: Cell, choice: i32, residue: Tag, end: i32): i32 {
  const cell = from + stepOf(choice & LANE_MASK);
  const host = ownerOf(cell);
  const field: i32 = choiceFields[choice & LANE_MASK];
  if (host == NOBODY) return field;
  if (guestOf(cell) != NOBODY) return FULL;
  return min(priceOf(residue), field + priceOf(host) - correctedField(cell, laneOf(host), end));
}

// @inline
function rubOut(end: i32): void {
  for (let at = end - ENTRY_BYTES; at >= LOG; at -= ENTRY_BYTES) {
    pencilIn(entryAt(at).cell, entryAt(at).before);
  }
}

function accept(first: Tag, sense: i32, end: i32): void {
  rubOut(end);
  for (let at = LOG, residue = first; at < end; at += RESIDUE_BYTES, residue += sense) {
    const taken = entryAt(at + ENTRY_BYTES);
    seat(entryAt(at).cell, entryAt(at).after);
    seat(taken.cell, taken.after);
    setCellOf(residue, taken.cell);
    spend(STEPS_PER_RESIDUE);
  }
  noteIfFold();
}

export function tryDetour(first: Tag, bits: u32): void {
  const sense = senseIn(bits);
  if (!exists(first - sense)) return;
  const allowance = allowanceIn(bits);
  const hopeless = allowance + i32(HOPELESS_DETOUR * f32(temperature));
  // The 2^15 is that of a fixed-point product.
  const warmth = i32(PICKING_WARMTH * f32(temperature)) * (0x8000 / GUMBEL_UNIT);
  const noiseScale = i16x8.splat(i16(min(i32(i16.MAX_VALUE), warmth)));
  let from = cellOf(first - sense);
  let change = 0;
  let end = LOG;
  for (let residue = first; end < LOG + LONGEST_STRETCH * RESIDUE_BYTES; residue += sense) {
    spend(STEPS_PER_RESIDUE);
    // 1. Lift the residue, and read what it would gain on each neighbour of the one before it.
    const lane = laneOf(residue);
    const old = cellOf(residue);
    const stayer = companionOf(old, residue);
    const oldLane = laneOf(ownerOf(old));
    change += fieldAt(old, laneOf(stayer)) - fieldAt(old, oldLane) - priceOf(guestOf(old));
    let fields = gather(from, lane);
    for (let at = end - RESIDUE_BYTES; at >= LOG; at -= 2 * RESIDUE_BYTES) {
      const left = entryAt(at);
      const taken = entryAt(at + ENTRY_BYTES);
      change += effectOnChange(old, oldLane, laneOf(stayer), left);
      change += effectOnChange(old, oldLane, laneOf(stayer), taken);
      fields = i16x8.add(fields, effectOnChoices(from, lane, left));
      fields = i16x8.add(fields, effectOnChoices(from, lane, taken));
    }
    v128.store(choiceFields.address, fields);

    // 2. Choose a site other than its old one. An occupied site is taken to cost the residue's price.
    const price = priceOf(residue);
    const isFree = i16x8.eq(gather(from, OWNER), i16x8.splat(0));
    const costs = v128.bitselect(fields, i16x8.splat(i16(price)), isFree);
    const oldLanes = i16x8.splat(i16(directionBetween(from, old)));
    const isNew = i16x8.ne(oldLanes, i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    const bearing = bearingOf(exists(residue + sense) ? cellOf(residue + sense) : from, from);
    let choice = cheapestLane(costs, v128.and(isNew, lanesBeside(bearing)));
    let cost = choice == NO_LANE ? FULL : costOfArriving(from, choice, residue, end);
    const rejoins = change + cost <= allowance;
    if (!rejoins) {
      const noisy = i16x8.sub_sat_s(costs, i16x8.q15mulr_sat_s(gumbelNoise(), noiseScale));
      choice = cheapestLane(noisy, v128.and(isNew, lanesThreeAway(bearing)));
      if (choice == NO_LANE) break;
      cost = costOfArriving(from, choice, residue, end);
    }

    // 3. Seat it there, as the owner or the guest.
    const cell = from + stepOf(choice & LANE_MASK);
    const host = ownerOf(cell);
    const pair = select(
      pairOf(host, residue),
      pairOf(residue, host),
      host != NOBODY && cost == price,
    );
    change += cost;
    // The bond that is now broken will count again.
    const isHopeless = !rejoins && change + contact(lane, laneOf(residue + sense)) > hopeless;
    if (isHopeless || !isInside(cell)) break;
    pencilAndLog(end, old, stayer);
    pencilAndLog(end + ENTRY_BYTES, (from = cell), pair);
    end += RESIDUE_BYTES;
    if (rejoins) return accept(first, sense, end);
  }
  rubOut(end);
}
