// Core threading, as the host drives it.

import { length, sites } from '../chain';
import { spend, stepsSpent } from '../effort';
import { addToCore, clearCore, coreContacts, coreSize } from './core';
import { negotiate, openMarket } from './market';
import { isHydrophobic, parityOf } from './pattern';
import { repair } from './repair';
import { reshapeCore } from './reshape';
import {
  defects,
  enterRoute,
  overlaps,
  routeContacts,
  route,
  walkRoute,
  writeRoute,
} from './route';

// A round is some repairs, a negotiation, and some jumps of core cells.
const RESIDUES_PER_REPAIR: i32 = 5;
declare const JUMPS_PER_CORE_CELL: i32;

let mostContacts = 0;
let fewestDefects = 0;

/** Threads the core starting from a new route. */
export function threadAfresh(): void {
  openMarket();
  walkRoute();
}

function noteValidRoute(): void {
  const contacts = routeContacts();
  spend(coreSize / 2);
  if (contacts <= mostContacts) return;
  mostContacts = contacts;
  writeRoute();
}

/**
 * Threads for about `steps`, or until a valid route has `goal` contacts. Returns the contacts of the
 * best valid route, which is left in `bonds`, or −1 if there was none.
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
    negotiate();
    reshapeCore(coreSize * JUMPS_PER_CORE_CELL, goal);
  }
  return mostContacts;
}

/** How close the last call of `thread` came to its goal. */
export function closestMiss(): i32 {
  return fewestDefects;
}

export function contactsOfCore(): i32 {
  return coreContacts;
}

/** Takes the loaded chain as the route, and its H residues as the core. */
export function adoptChain(): void {
  clearCore();
  const shift = parityOf(i32(sites[0]));
  for (let i = 0; i < length; i++) {
    route[i] = i32(sites[i]) + shift;
    if (isHydrophobic(i)) addToCore(route[i]);
  }
}

/** Threads the core starting from the route as it lies. */
export function threadFromRoute(): void {
  openMarket();
  enterRoute();
}
