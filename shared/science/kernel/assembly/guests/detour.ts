// The detour: regrowth with guests, for lattices where even residues touch only odd ones. The chain
// leaves its old path one residue at a time and stays near that path. It rejoins the path as soon
// as the total cost is within the Metropolis allowance.
//
// Nearly all detours fail, so a trial writes only the occupants of cells and does not update the
// fields. The trial logs each cell that it changes, and corrects every field that it reads by the
// log.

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
  writePair,
  seat,
} from './occupants';
import { cellOf, exists, kindOf, NOBODY, priceOf, setCellOf, Tag } from './residues';
import { LONGEST_STRETCH } from './stretch';

const STEPS_PER_RESIDUE: i32 = 4;
/** A detour is given up once its cost exceeds the allowance by this many times the temperature. */
declare const HOPELESS_DETOUR: f32;
/** The noise in choosing a site, as a fraction of the temperature. */
declare const PICKING_WARMTH: f32;

/** An entry of the log: a change of one cell's occupants. */
@unmanaged
@final
class Entry {
  cell: Cell;
  before: Pair;
  after: Pair;
  /** The kind of the cell's owner before and after the change. */
  oldKind: u16;
  newKind: u16;
}

/** The cost of a site that has two residues already. */
const FULL: i32 = 1 << 28;
const ENTRY_BYTES: i32 = 16;
/** Each residue has two entries: for the cell that it leaves, and for the one that it comes to. */
const RESIDUE_BYTES: i32 = 2 * ENTRY_BYTES;
const LOG = i32(memory.data(LONGEST_STRETCH * RESIDUE_BYTES, 16));
/** By direction, the corrected field of each site that the current residue can choose. */
const choiceFields = changetype<Table<i16>>(memory.data(16, 16));

// @inline
function entryAt(address: i32): Entry {
  return changetype<Entry>(address);
}

// @inline
function writeAndLog(address: i32, cell: Cell, pair: Pair): void {
  const entry = entryAt(address);
  entry.cell = cell;
  entry.before = pairOn(cell);
  entry.after = pair;
  entry.oldKind = u16(kindOf(ownerOf(cell)));
  entry.newKind = u16(kindOf(pair & 0xffff));
  writePair(cell, pair);
}

/** What a logged change adds to the field for `kind` in the cells beside it. */
// @inline
function effectOn(kind: i32, entry: Entry): i32 {
  return contact(kind, entry.newKind) - contact(kind, entry.oldKind);
}

/**
 * What a logged change adds to the cost of changing the owner of `cell` from kind `before` to
 * `after`.
 */
// @inline
function effectOnChange(cell: Cell, before: i32, after: i32, entry: Entry): i32 {
  return (effectOn(after, entry) - effectOn(before, entry)) & -i32(areNeighbours(cell, entry.cell));
}

/** What a logged change adds to the field for `kind` in each neighbour of `from`. */
// @inline
function effectOnChoices(from: Cell, kind: i32, entry: Entry): v128 {
  return v128.and(
    lanesBeside(bearingOf(entry.cell, from)),
    i16x8.splat(i16(effectOn(kind, entry))),
  );
}

/**
 * The field at a site for the current residue, corrected by the log up to `end`. By parity, only
 * the entries of every second residue can lie beside that site.
 */
// @inline
function correctedField(cell: Cell, kind: i32, end: i32): i32 {
  let field = fieldAt(cell, kind);
  for (let at = end - RESIDUE_BYTES; at >= LOG; at -= 2 * RESIDUE_BYTES) {
    const left = entryAt(at);
    const taken = entryAt(at + ENTRY_BYTES);
    field += effectOn(kind, left) & -i32(areNeighbours(cell, left.cell));
    field += effectOn(kind, taken) & -i32(areNeighbours(cell, taken.cell));
  }
  return field;
}

/**
 * The cost of putting a residue on the chosen neighbour of `from`, as owner or guest, whichever is
 * cheaper.
 */
// @inline
function costOfArriving(from: Cell, choice: i32, residue: Tag, end: i32): i32 {
  const cell = from + stepOf(choice & LANE_MASK);
  const resident = ownerOf(cell);
  const field: i32 = choiceFields[choice & LANE_MASK];
  if (resident == NOBODY) return field;
  if (guestOf(cell) != NOBODY) return FULL;
  return min(
    priceOf(residue),
    field + priceOf(resident) - correctedField(cell, kindOf(resident), end),
  );
}

// @inline
function undoTrial(end: i32): void {
  for (let at = end - ENTRY_BYTES; at >= LOG; at -= ENTRY_BYTES) {
    writePair(entryAt(at).cell, entryAt(at).before);
  }
}

function accept(first: Tag, sense: i32, end: i32): void {
  undoTrial(end);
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
  // The factor 2^15 cancels the shift in the fixed-point product `q15mulr_sat_s` below.
  const warmth = i32(PICKING_WARMTH * f32(temperature)) * (0x8000 / GUMBEL_UNIT);
  const noiseScale = i16x8.splat(i16(min(i32(i16.MAX_VALUE), warmth)));
  let from = cellOf(first - sense);
  let change = 0;
  let end = LOG;
  for (let residue = first; end < LOG + LONGEST_STRETCH * RESIDUE_BYTES; residue += sense) {
    spend(STEPS_PER_RESIDUE);
    // 1. Lift the residue, and read what it would gain on each neighbour of the one before it.
    const kind = kindOf(residue);
    const old = cellOf(residue);
    const stayer = companionOf(old, residue);
    const oldKind = kindOf(ownerOf(old));
    change += fieldAt(old, kindOf(stayer)) - fieldAt(old, oldKind) - priceOf(guestOf(old));
    let fields = gather(from, kind);
    for (let at = end - RESIDUE_BYTES; at >= LOG; at -= 2 * RESIDUE_BYTES) {
      const left = entryAt(at);
      const taken = entryAt(at + ENTRY_BYTES);
      change += effectOnChange(old, oldKind, kindOf(stayer), left);
      change += effectOnChange(old, oldKind, kindOf(stayer), taken);
      fields = i16x8.add(fields, effectOnChoices(from, kind, left));
      fields = i16x8.add(fields, effectOnChoices(from, kind, taken));
    }
    v128.store(choiceFields.address, fields);

    // 2. Choose a new site, counting an occupied site as the residue's price. Prefer a site beside
    // the next residue, which rejoins the old path. If that costs too much, choose with noise among
    // the sites three steps from the next residue.
    const price = priceOf(residue);
    const isFree = i16x8.eq(gather(from, OWNER), i16x8.splat(0));
    const costs = v128.bitselect(fields, i16x8.splat(i16(price)), isFree);
    const oldDirection = i16x8.splat(i16(directionBetween(from, old)));
    const isNew = i16x8.ne(oldDirection, i16x8(0, 1, 2, 3, 4, 5, 6, 7));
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

    // 3. Put the residue on that site, as the owner or the guest.
    const cell = from + stepOf(choice & LANE_MASK);
    const resident = ownerOf(cell);
    const pair = select(
      pairOf(resident, residue),
      pairOf(residue, resident),
      resident != NOBODY && cost == price,
    );
    change += cost;
    // Fields count bonded pairs too, so the broken bond's energy returns when the next residue
    // follows.
    const isHopeless = !rejoins && change + contact(kind, kindOf(residue + sense)) > hopeless;
    if (isHopeless || !isInside(cell)) break;
    writeAndLog(end, old, stayer);
    writeAndLog(end + ENTRY_BYTES, (from = cell), pair);
    end += RESIDUE_BYTES;
    if (rejoins) return accept(first, sense, end);
  }
  undoTrial(end);
}
