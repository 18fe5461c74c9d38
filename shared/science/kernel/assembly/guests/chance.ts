// Random numbers for the moves with guests. A move takes only a few dozen instructions, so it uses
// one 32-bit draw from a cheap linear congruential generator, seeded from the member's stream. The
// functions named `…In(bits)` each read one part of that draw:
//
//   bits 16-31  which residue     bits 10-15  which way     bits 0-9  how far uphill

import { randomBits, scramble } from '../random';
import { Table } from '../table';
import { guestCount, OWNER, sharedCells } from './occupants';
import { FIRST, lastTag, NEXT, Tag } from './residues';

const QUANTILES: i32 = 1024;
/** −ln of a uniform number, times QUANTILES. */
const exponentials = changetype<Table<i32>>(memory.data(QUANTILES * 4));
/**
 * Gumbel noise times GUMBEL_UNIT, in random order. Eight spare entries let a vector start at any
 * entry.
 */
const gumbels = changetype<Table<i16>>(memory.data((QUANTILES + 8) * 2, 16));
export const GUMBEL_UNIT: i32 = 2048;

let state: u64 = 0;
export let temperature: i32 = 1;

export function tabulateChances(): void {
  for (let k = 0; k < QUANTILES; k++) {
    exponentials[k] = i32(-Math.log((f64(k) + 0.5) / QUANTILES) * QUANTILES);
  }
  for (let k = 0; k < QUANTILES + 8; k++) {
    const exponential = exponentials[i32(scramble(k + 1) >> 54)] + 1;
    gumbels[k] = i16(-Math.log(f64(exponential) / QUANTILES) * GUMBEL_UNIT);
  }
}

export function beginDraws(newTemperature: i32): void {
  state = randomBits();
  temperature = newTemperature;
}

/** The constants are Knuth's, for MMIX. */
// @inline
export function draw(): u32 {
  state = state * 6364136223846793005 + 1442695040888963407;
  return u32(state >> 32);
}

/** Scales the high 16 bits to [0, limit). */
// @inline
export function below(bits: u32, limit: i32): i32 {
  return i32(((bits >> 16) * u32(limit)) >> 16);
}

/** The allowance: the most energy that the Metropolis rule lets this move add. */
// @inline
export function allowanceIn(bits: u32): i32 {
  return (exponentials[bits & (QUANTILES - 1)] * temperature) >> 10;
}

/**
 * The sense of a move along the chain: NEXT towards the last residue, or −NEXT towards the first.
 */
// @inline
export function senseIn(bits: u32): i32 {
  return i32((bits >> 7) & 8) - NEXT;
}

// @inline
export function residueIn(bits: u32): Tag {
  return FIRST + NEXT * below(bits, lastTag >> 2);
}

/** The owner or the guest of a random shared cell. At least one cell must be shared. */
// @inline
export function sharedResidueIn(bits: u32): Tag {
  return load<u16>(sharedCells[below(bits, guestCount)] + ((bits >> 15) & 2), OWNER);
}

// @inline
export function gumbelNoise(): v128 {
  return v128.load(gumbels.address + 2 * (draw() >> 22));
}
