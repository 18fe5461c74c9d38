// The main loop: Metropolis moves with guests at one temperature. A sweep tries some moves of each
// type and then adjusts the prices. Inside a globule only shared cells give way, so many moves
// start there.
//
// Everything here needs a chain that `loadGuests` has accepted.

import { length } from '../chain';
import { countEvaluations, spend, stepsSpent } from '../effort';
import { Table } from '../table';
import { beginDraws, draw, residueIn, senseIn, sharedResidueIn } from './chance';
import { tryDetour } from './detour';
import { tryHop } from './hop';
import { guestCount, guestOf, ownersEnergy, sharedCells } from './occupants';
import { priceTotal, steerPrices } from './prices';
import { priceOf } from './residues';
import { canReverse, tryReversal } from './reversal';
import { canSlide, trySlide } from './slide';

const STEPS_PER_HOP: i32 = 2;
const STEPS_PER_ACCEPTED_MOVE: i32 = 2;
const SIFTED_PER_STEP: i32 = 3;
/**
 * A sweep is split into parts of at most this many residues, so that the draws of a part fit in
 * `sieve`.
 */
const LARGEST_PART: i32 = 128;

/**
 * The draws that passed `canSlide` or `canReverse`. Collecting them first avoids a mispredicted
 * branch for each draw.
 */
const sieve = changetype<Table<u32>>(memory.data((LARGEST_PART + 1) * 4));

// How often a sweep tries each move: per residue, or per guest for the GUEST_ constants.
declare const HOPS: f32;
declare const GUEST_HOPS: f32;
declare const SLIDES: f32;
declare const GUEST_SLIDES: f32;
declare const REVERSALS: f32;
declare const DETOURS: f32;
declare const GUEST_DETOURS: f32;
/**
 * Added to the share of guests when tries are counted. The last few guests are the hardest to
 * remove, and this gives each of them more tries.
 */
declare const IMAGINED_GUESTS: f32;
/**
 * While prices rise at full speed to drive out the last guests, moves at random residues are cut to
 * this share.
 */
const URGENT_SHARE: f32 = 0.15;

// What the latest call of `sweepGuests` saw.
let meanScore: f64 = 0;
let slidesTried = 0;
let slidesAccepted = 0;

// @inline
function account(tried: i32, accepted: i32): void {
  countEvaluations(tried);
  spend(STEPS_PER_ACCEPTED_MOVE * accepted);
}

function hopAnywhere(count: i32): void {
  let accepted = 0;
  for (let k = 0; k < count; k++) {
    const bits = draw();
    accepted += i32(tryHop(residueIn(bits), bits));
  }
  spend(STEPS_PER_HOP * count);
  account(count, accepted);
}

function hopAtGuests(count: i32): void {
  let tried = 0;
  let accepted = 0;
  for (; tried < count && guestCount > 0; tried++) {
    const bits = draw();
    accepted += i32(tryHop(sharedResidueIn(bits), bits));
  }
  spend(STEPS_PER_HOP * tried);
  account(tried, accepted);
}

function slideAnywhere(count: i32): void {
  let sifted = 0;
  for (let k = 0; k < count; k++) {
    const bits = (sieve[sifted] = draw());
    sifted += i32(canSlide(residueIn(bits), senseIn(bits)));
  }
  let accepted = 0;
  for (let k = 0; k < sifted; k++) {
    const bits = sieve[k];
    const tail = residueIn(bits);
    accepted += i32(canSlide(tail, senseIn(bits)) && trySlide(tail, bits));
  }
  spend(count / SIFTED_PER_STEP);
  account(sifted, accepted);
}

function slideAtGuests(count: i32): void {
  let tried = 0;
  let accepted = 0;
  let drawn = 0;
  for (; drawn < count && guestCount > 0; drawn++) {
    const bits = draw();
    const tail = sharedResidueIn(bits);
    if (!canSlide(tail, senseIn(bits))) continue;
    tried++;
    accepted += i32(trySlide(tail, bits));
  }
  spend(drawn);
  account(tried, accepted);
  slidesTried += tried;
  slidesAccepted += accepted;
}

function reverseAnywhere(count: i32): void {
  let sifted = 0;
  for (let k = 0; k < count; k++) {
    const bits = (sieve[sifted] = draw());
    sifted += i32(canReverse(residueIn(bits), bits));
  }
  let accepted = 0;
  for (let k = 0; k < sifted; k++) {
    const bits = sieve[k];
    accepted += i32(canReverse(residueIn(bits), bits) && tryReversal(residueIn(bits), bits));
  }
  spend(count / SIFTED_PER_STEP);
  account(sifted, accepted);
}

function detour(count: i32, isAtGuests: bool): void {
  let tried = 0;
  for (; tried < count && (!isAtGuests || guestCount > 0); tried++) {
    const bits = draw();
    tryDetour(isAtGuests ? sharedResidueIn(bits) : residueIn(bits), bits);
  }
  countEvaluations(tried);
}

/** Rounds up or down at random, so that the mean is `count`. */
// @inline
function roundRandomly(count: f32): i32 {
  return i32(count + f32(i32(draw() >> 16)) / 0x10000);
}

/** Makes a sweep's moves for `partLength` residues. `reroutes` allows reversals and detours. */
function sweepPart(partLength: f32, reroutes: bool, isUrgent: bool): void {
  const guests = partLength * (f32(guestCount) / f32(length) + IMAGINED_GUESTS);
  const residues = isUrgent ? URGENT_SHARE * partLength : partLength;
  hopAnywhere(roundRandomly(residues * HOPS));
  hopAtGuests(roundRandomly(guests * GUEST_HOPS));
  slideAnywhere(roundRandomly(residues * SLIDES));
  slideAtGuests(roundRandomly(guests * GUEST_SLIDES));
  if (!reroutes) return;
  if (REVERSALS > 0) reverseAnywhere(roundRandomly(residues * REVERSALS));
  if (DETOURS > 0) {
    detour(roundRandomly(residues * DETOURS), false);
    detour(roundRandomly(guests * GUEST_DETOURS), true);
  }
}

/**
 * The energy that members are ranked by: the owners' energy, corrected at the current prices for
 * having more or fewer guests than `share`.
 */
function score(share: f64): f64 {
  let paid = 0;
  for (let k = 0; k < guestCount; k++) paid += priceOf(guestOf(sharedCells[k]));
  return f64(ownersEnergy + paid) - share * priceTotal;
}

/** Sweeps for at least `steps` steps of work. The rates are those of `steerPrices`, per step. */
export function sweepGuests(
  steps: i32,
  temperature: i32,
  share: f64,
  ownRate: f64,
  commonRate: f64,
  reroutes: bool,
): void {
  beginDraws(temperature);
  slidesTried = slidesAccepted = 0;
  const parts = 1 + length / LARGEST_PART;
  let sweeps = 0;
  let scores: f64 = 0;
  for (const end = stepsSpent() + steps; stepsSpent() < end; sweeps++) {
    const start = stepsSpent();
    for (let part = 0; part < parts; part++) {
      sweepPart(f32(length) / f32(parts), reroutes, ownRate == Infinity);
    }
    spend(4 + length / 8);
    // Prices would oscillate if a rate exceeded the temperature in one sweep.
    const spent = f64(stepsSpent() - start);
    steerPrices(share, min(spent * ownRate, temperature), min(spent * commonRate, temperature));
    scores += score(share);
  }
  meanScore = scores / sweeps;
}

/** The mean `score` over the latest call of `sweepGuests`. */
export function guestScore(): f64 {
  return meanScore;
}

export function guestSlidesTried(): i32 {
  return slidesTried;
}

export function guestSlidesAccepted(): i32 {
  return slidesAccepted;
}

export function guestsLeft(): i32 {
  return guestCount;
}

export function energyOfOwners(): i32 {
  return ownersEnergy;
}
