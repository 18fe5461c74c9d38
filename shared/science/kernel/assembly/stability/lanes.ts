// Weighs up to eight sequences in one call: enters them, runs the pass, and reads each lane's figures.

import { Table } from '../table';
import { foldContacts, LANES, MOST_CONTACTS } from './circuit';
import { enterSequence, runProgram } from './pass';
import {
  countLowest,
  nativeLevel,
  rivalsLowest,
  rivalsWeight,
  weighAll,
  weighFold,
} from './rivals';
import { chooseLane } from './values';

/** In place of a number of contacts: the native fold is not in the circuit. */
const NOT_COMPETING: i32 = -2;
const FIGURES: i32 = 4;

/**
 * Per lane: the lowest level of the rivals, their weight, the number of lowest folds, and the number
 * of the native fold's contacts.
 */
const figures = changetype<Table<f64>>(memory.data(LANES * FIGURES * 8, 8));
/** The contacts of each lane's native fold, one lane after another. */
const nativeContacts = changetype<Table<i32>>(memory.data(LANES * MOST_CONTACTS * 4, 4));

/**
 * Weighs the sequences that the host has written. `givenContacts` is as for `weighFold`, or
 * NOT_COMPETING. A sequence takes the careful pass unless all its contacts' levels are nearer to 0
 * than `safeLevel`.
 */
export function weighLanes(
  lanes: i32,
  givenContacts: i32,
  safeLevel: f64,
  countsLowest: bool,
): void {
  let safeLanes = 0;
  for (let lane = 0; lane < lanes; lane++) {
    safeLanes |= i32(f64(enterSequence(lane)) < safeLevel) << lane;
  }
  if (safeLanes != 0) runProgram();
  const isCompeting = givenContacts != NOT_COMPETING;
  for (let lane = 0, filled = 0; lane < lanes; lane++) {
    chooseLane(lane, (safeLanes & (1 << lane)) == 0);
    let contacts = 0;
    if (isCompeting) contacts = weighFold(givenContacts);
    else weighAll();
    memory.copy(nativeContacts.address + 4 * filled, foldContacts.address, 4 * contacts);
    filled += contacts;
    // A competing fold below all its rivals is the only lowest, so no count is needed.
    const isOnlyLowest = isCompeting && nativeLevel < rivalsLowest();
    figures[FIGURES * lane] = rivalsLowest();
    figures[FIGURES * lane + 1] = rivalsWeight();
    figures[FIGURES * lane + 2] = isOnlyLowest ? 1 : countsLowest ? countLowest() : 0;
    figures[FIGURES * lane + 3] = contacts;
  }
}

export function figuresAddress(): usize {
  return figures.address;
}

export function nativeContactsAddress(): usize {
  return nativeContacts.address;
}
