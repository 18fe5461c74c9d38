// The main loop of annealing in a box. All guests pay the same price. After each sweep of the
// chain, the price is adjusted towards the number of guests that the host wants. The host wants
// fewer as the chain cools.

import { bonds, length } from '../chain';
import { countEvaluation, spend, stepsSpent } from '../effort';
import { candidate, meet, meetingBar } from '../met';
import { pick, randomAllowance, randomBits } from '../random';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import {
  beginMove,
  cellOf,
  cellSteps,
  energy,
  guests,
  lift,
  place,
  undoMove,
  writeDirections,
} from './cells';
import { chargeDefects, defectCount, rents, residueNearDefect, siteCount } from './defects';
import { first, last, proposed, proposeHop, proposeReversal, proposeSlide } from './moves';

/** Out of 16 moves, HOPS are hops and SLIDES are slides. The rest are reversals. */
const HOPS: i32 = 5;
const SLIDES: i32 = 8;
/** A long reversal costs much and is seldom accepted, so only one in 16 may be longer than this. */
const USUAL_REVERSAL: i32 = 12;
/** Out of 16 moves in a crowded box, so many are tried near a defect. */
const NEAR_DEFECTS: i32 = 10;
const STEPS_PER_MOVED_RESIDUE: i32 = 3;
/** The most that the price changes in one sweep, as a multiple of the temperature. */
const PRICE_PER_SWEEP: f64 = 0.02;
/**
 * As a multiple of the temperature. A higher price would change no move, and would take long to
 * fall again.
 */
const HIGHEST_PRICE: f64 = 60;

const formerCells = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
const lowestCells = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
let lowest: i64 = 0;
let price: f64 = 0;

function noteFold(): void {
  if (energy < lowest) {
    lowest = energy;
    memory.copy(lowestCells.address, cellOf.address, 4 * length);
  }
  if (energy >= meetingBar) return;
  writeDirections(cellOf, candidate);
  meet(energy);
}

// @inline
function propose(bits: u64): bool {
  let residue = pick(bits, length);
  if (defectCount > 0 && (i32(bits >> 48) & 15) < NEAR_DEFECTS) {
    residue = residueNearDefect(randomBits(), residue);
  }
  const step = cellSteps[pick(bits >> 20, NEIGHBOURS)];
  const choice = i32(bits >> 40) & 15;
  if (choice < HOPS) return proposeHop(residue, step);
  if (choice < HOPS + SLIDES) {
    return proposeSlide(residue, 1 - (i32(bits >> 44) & 2), step, randomBits());
  }
  return proposeReversal(residue, step, (bits >> 44) & 15 ? USUAL_REVERSAL : length);
}

/**
 * Makes the proposed move, and undoes it unless the Metropolis rule accepts it. The random
 * `takeoverBits` decide which residues become the owner if they land on an occupied cell.
 */
function attempt(temperature: f64, takeoverBits: u64): void {
  let before = f64(energy) + price * guests;
  spend(STEPS_PER_MOVED_RESIDUE * (last - first + 1));
  countEvaluation();
  beginMove();
  for (let residue = first; residue <= last; residue++) {
    formerCells[residue] = cellOf[residue];
    before += rents[cellOf[residue]] - rents[proposed[residue]];
    lift(residue);
  }
  let isPlaced = true;
  for (let residue = first; isPlaced && residue <= last; residue++) {
    isPlaced = place(residue, proposed[residue], ((takeoverBits >> (residue & 7)) & 1) != 0);
  }
  if (isPlaced && f64(energy) + price * guests - before <= temperature * randomAllowance()) {
    if (guests == 0) noteFold();
    return;
  }
  undoMove();
  for (let residue = first; residue <= last; residue++) cellOf[residue] = formerCells[residue];
}

/**
 * Anneals at one temperature for at least `steps`. `wantedGuests` is the mean number of guests to
 * aim for. If it is 0, the price stays at its highest. `rentRate` is as for `chargeDefects`.
 */
export function annealConfined(
  steps: i32,
  temperature: f64,
  firstPrice: f64,
  wantedGuests: f64,
  rentRate: f64,
): void {
  lowest = i64.MAX_VALUE;
  if (guests == 0) noteFold();
  const highest = HIGHEST_PRICE * temperature;
  price = wantedGuests > 0 ? firstPrice : highest;
  for (const end = stepsSpent() + steps; stepsSpent() < end;) {
    spend(length);
    if (siteCount > 0) chargeDefects(rentRate, temperature);
    for (let move = 0; move < length; move++) {
      const bits = randomBits();
      if (propose(bits)) attempt(temperature, bits >> 56);
    }
    if (wantedGuests == 0) continue;
    const excess = (guests - wantedGuests) / max(1.0, wantedGuests);
    price = min(highest, price + PRICE_PER_SWEEP * temperature * min(1.0, excess));
  }
}

export function confinedPrice(): f64 {
  return price;
}

/**
 * The lowest energy of a fold in the latest `annealConfined`, or Infinity if every state had
 * guests.
 */
export function lowestConfined(): f64 {
  return lowest == i64.MAX_VALUE ? Infinity : f64(lowest);
}

export function storeLowestConfined(): void {
  writeDirections(lowestCells, bonds);
}
