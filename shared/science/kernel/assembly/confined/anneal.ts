// Annealing in a box. A chain that fills its box has no free site to move to, so residues may share a
// cell for a price (cells.ts). The price is steered to keep as many guests as the host asks for, and
// the host asks for fewer as the chain cools. Whenever there is no guest, the chain is a true fold.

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
import { first, last, proposed, proposeHop, proposeReversal, proposeSlide } from './moves';

/** Of 16 moves, so many are hops and so many are slides. The rest are reversals. */
const HOPS: i32 = 5;
const SLIDES: i32 = 8;
/** A long reversal costs much and is seldom accepted, so only one in 16 may be longer than this. */
const USUAL_REVERSAL: i32 = 12;
const STEPS_PER_MOVED_RESIDUE: i32 = 3;
/** In temperatures: how far the price moves in a sweep of the chain, when the guests are far from their goal. */
const PRICE_PER_SWEEP: f64 = 0.02;
/** In temperatures. A price beyond this changes nothing, and would take long to come back. */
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
  const residue = pick(bits, length);
  const step = cellSteps[pick(bits >> 20, NEIGHBOURS)];
  const choice = i32(bits >> 40) & 15;
  if (choice < HOPS) return proposeHop(residue, step);
  if (choice < HOPS + SLIDES) {
    return proposeSlide(residue, 1 - (i32(bits >> 44) & 2), step, randomBits());
  }
  return proposeReversal(residue, step, (bits >> 44) & 15 ? USUAL_REVERSAL : length);
}

/** Makes the proposed move, and undoes it unless Metropolis accepts it. */
function attempt(temperature: f64, evictions: u64): void {
  const before = f64(energy) + price * guests;
  spend(STEPS_PER_MOVED_RESIDUE * (last - first + 1));
  countEvaluation();
  beginMove();
  for (let residue = first; residue <= last; residue++) {
    formerCells[residue] = cellOf[residue];
    lift(residue);
  }
  let isPlaced = true;
  for (let residue = first; isPlaced && residue <= last; residue++) {
    isPlaced = place(residue, proposed[residue], ((evictions >> (residue & 7)) & 1) != 0);
  }
  if (isPlaced && f64(energy) + price * guests - before <= temperature * randomAllowance()) {
    if (guests == 0) noteFold();
    return;
  }
  undoMove();
  for (let residue = first; residue <= last; residue++) cellOf[residue] = formerCells[residue];
}

/** `wantedGuests` is their mean number. With 0, the price is as high as it can be. */
export function annealConfined(
  steps: i32,
  temperature: f64,
  firstPrice: f64,
  wantedGuests: f64,
): void {
  lowest = i64.MAX_VALUE;
  if (guests == 0) noteFold();
  const highest = HIGHEST_PRICE * temperature;
  price = wantedGuests > 0 ? firstPrice : highest;
  for (const end = stepsSpent() + steps; stepsSpent() < end;) {
    spend(length);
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

/** Of the true folds in the latest `annealConfined`. Infinity if there was none. */
export function lowestConfined(): f64 {
  return lowest == i64.MAX_VALUE ? Infinity : f64(lowest);
}

export function storeLowestConfined(): void {
  writeDirections(lowestCells, bonds);
}
