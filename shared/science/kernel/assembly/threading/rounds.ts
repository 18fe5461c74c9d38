// The main loop of core threading, and the ways to start it.

import { length, sites } from '../chain';
import { spend, stepsSpent } from '../effort';
import { addToCore, clearCore, coreContacts, coreSize } from './core';
import { updatePrices, openRegion } from './market';
import { isHydrophobic, parityOf } from './pattern';
import { repair } from './repair';
import { reshapeCore } from './reshape';
import {
  defects,
  placeRoute,
  overlaps,
  routeContacts,
  route,
  walkRoute,
  writeBonds,
} from './route';

// A round is some repairs, one update of the prices, and some jumps of core cells.
const RESIDUES_PER_REPAIR: i32 = 5;
declare const JUMPS_PER_CORE_CELL: i32;

let mostContacts = 0;
let fewestDefects = 0;

/** Threads the core starting from a new route. */
export function threadAfresh(): void {
  openRegion();
  walkRoute();
}

function noteValidRoute(): void {
  const contacts = routeContacts();
  spend(coreSize / 2);
  if (contacts <= mostContacts) return;
  mostContacts = contacts;
  writeBonds();
}

/**
 * Threads for about `steps`, or until a valid route (one without overlaps) has `goal` contacts.
 * Leaves the best valid route in `bonds` and returns its contacts, or −1 if there was none.
 */
export function thread(steps: i32, goal: i32): i32 {
  const end = stepsSpent() + steps;
  mostContacts = -1;
  fewestDefects = length;
  while (stepsSpent() < end) {
    for (let k = 0, repairs = max(4, length / RESIDUES_PER_REPAIR); k < repairs; k++) {
      if (repair() && overlaps == 0) noteValidRoute();
      if (mostContacts >= goal) return mostContacts;
    }
    fewestDefects = min(fewestDefects, defects() + max(0, goal - coreContacts));
    updatePrices();
    reshapeCore(coreSize * JUMPS_PER_CORE_CELL, goal);
  }
  return mostContacts;
}

/**
 * How close the last `thread` came to its goal: the lowest sum, in any round, of the route's
 * defects and the contacts that the core lacked.
 */
export function closestMiss(): i32 {
  return fewestDefects;
}

export function contactsOfCore(): i32 {
  return coreContacts;
}

/** Takes the loaded chain as the route, and its H residues as the core. */
export function adoptChain(): void {
  clearCore();
  // If need be, shift the chain by one cell, so that even residues lie on even cells.
  const shift = parityOf(i32(sites[0]));
  for (let i = 0; i < length; i++) {
    route[i] = i32(sites[i]) + shift;
    if (isHydrophobic(i)) addToCore(route[i]);
  }
}

/** Threads the core starting from the route as it lies. */
export function threadFromRoute(): void {
  openRegion();
  placeRoute();
}
