// One pass over a circuit, for eight sequences at once. program.ts writes the program.
//
// A slot holds a set of folds, as two numbers for each sequence:
//
//   | 8 × f64: the sum of their Boltzmann weights | 8 × i16, or 8 × i32: their lowest level |
//
// An instruction is the addresses of four slots, and means: target = without + factor × with.
// For the lowest levels, + is the minimum and × is the sum.

import { Table } from '../table';
import {
  contactAt,
  contactCount,
  foldsAt,
  LANES,
  LEAF,
  NO_FOLDS,
  pairFactors,
  pairLevels,
  pairOf,
  root,
} from './circuit';

const SLOT_BYTES: usize = 96;
const LEVELS_OFFSET: usize = 64;
const INSTRUCTION_BYTES: usize = 16;

/** Per node, the slot that holds its value after a pass. It is below 0 if the value is not kept. */
export let nodeSlots = changetype<Table<i32>>(0);
let slots: usize = 0;
let programStart: usize = 0;
let programEnd: usize = 0;
/** Whether levels have 16 bits. One vector then holds those of all eight sequences. */
let isNarrow = false;

// @inline
function addressOf(slot: i32): usize {
  return slots + usize(slot) * SLOT_BYTES;
}

// @inline
export function weightIn(slot: i32, lane: i32): f64 {
  return load<f64>(addressOf(slot) + 8 * lane);
}

// @inline
export function levelIn(slot: i32, lane: i32): i32 {
  return isNarrow
    ? i32(load<i16>(addressOf(slot) + 2 * lane, LEVELS_OFFSET))
    : load<i32>(addressOf(slot) + 4 * lane, LEVELS_OFFSET);
}

function fill(slot: i32, lane: i32, weight: f64, level: i32): void {
  store<f64>(addressOf(slot) + 8 * lane, weight);
  if (isNarrow) store<i16>(addressOf(slot) + 2 * lane, i16(level), LEVELS_OFFSET);
  else store<i32>(addressOf(slot) + 4 * lane, level, LEVELS_OFFSET);
}

/** Takes the program as program.ts wrote it, with slots by number, and turns those into addresses. */
export function defineProgram(slotsAt: usize, nodeSlotsAt: usize, start: usize, end: usize): void {
  slots = slotsAt;
  nodeSlots = changetype<Table<i32>>(nodeSlotsAt);
  programStart = start;
  programEnd = end;
  for (let at = start; at < end; at += 4) store<usize>(at, addressOf(load<i32>(at)));
  for (let node = NO_FOLDS + 1; node <= root; node++) {
    if (contactAt(node) != LEAF) continue;
    for (let lane = 0; lane < LANES; lane++) fill(nodeSlots[node], lane, f64(foldsAt(node)), 0);
  }
}

export function defineLevels(fitIn16Bits: bool): void {
  isNarrow = fitIn16Bits;
  const aboveAll = isNarrow ? i32(i16.MAX_VALUE) : i32.MAX_VALUE;
  for (let lane = 0; lane < LANES; lane++) fill(nodeSlots[NO_FOLDS], lane, 0, aboveAll);
}

/**
 * Fills a lane of the first slots, which hold the contacts, from the sequence that the host has
 * written. Returns the strongest contact's level, without its sign.
 */
export function enterSequence(lane: i32): i32 {
  let strongest = 0;
  for (let contact = 0; contact < contactCount; contact++) {
    const pair = pairOf(contact, lane);
    fill(contact, lane, pairFactors[pair], pairLevels[pair]);
    strongest = max(strongest, abs(pairLevels[pair]));
  }
  return strongest;
}

// @inline
function weigh(without: v128, factor: v128, withIt: v128): v128 {
  return f64x2.add(without, f64x2.mul(factor, withIt));
}

// @inline
function lower(without: v128, factor: v128, withIt: v128, narrow: bool): v128 {
  return narrow
    ? i16x8.min_s(without, i16x8.add(factor, withIt))
    : i32x4.min_s(without, i32x4.add(factor, withIt));
}

// @inline
function run(narrow: bool): void {
  const end = programEnd;
  for (let at = programStart; at < end; at += INSTRUCTION_BYTES) {
    const target = load<usize>(at);
    const without = load<usize>(at, 4);
    const factor = load<usize>(at, 8);
    const withIt = load<usize>(at, 12);
    // These are spelt out because an offset must be a literal to cost nothing.
    v128.store(target, weigh(v128.load(without, 0), v128.load(factor, 0), v128.load(withIt, 0)), 0);
    v128.store(
      target,
      weigh(v128.load(without, 16), v128.load(factor, 16), v128.load(withIt, 16)),
      16,
    );
    v128.store(
      target,
      weigh(v128.load(without, 32), v128.load(factor, 32), v128.load(withIt, 32)),
      32,
    );
    v128.store(
      target,
      weigh(v128.load(without, 48), v128.load(factor, 48), v128.load(withIt, 48)),
      48,
    );
    v128.store(
      target,
      lower(v128.load(without, 64), v128.load(factor, 64), v128.load(withIt, 64), narrow),
      64,
    );
    if (narrow) continue;
    v128.store(
      target,
      lower(v128.load(without, 80), v128.load(factor, 80), v128.load(withIt, 80), narrow),
      80,
    );
  }
}

export function runProgram(): void {
  if (isNarrow) run(true);
  else run(false);
}
