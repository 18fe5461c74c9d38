// Weighs a native fold against its rivals, under the sequence that values.ts reads.
//
// The native fold is one path down from the root. All its rivals lie in the branches that this path
// passes by, or in its own leaf, so their weight is a plain sum with nothing to cancel.

import { Table } from '../table';
import {
  contactAt,
  contactNumbers,
  foldContacts,
  foldsAt,
  LEAF,
  NO_FOLDS,
  root,
  withAt,
  withoutAt,
} from './circuit';
import {
  factorOf,
  joined,
  levelOf,
  lowestAt,
  lowestRead,
  relativeToLowest,
  weightAt,
} from './values';

let lowestOfRivals: f64 = 0;
let weightOfRivals: f64 = 0;
/** The level of the fold that `weighFold` last weighed. */
export let nativeLevel: f64 = 0;

export function rivalsLowest(): f64 {
  return lowestOfRivals;
}

/** As a multiple of the lowest rival's weight. */
export function rivalsWeight(): f64 {
  return relativeToLowest(lowestOfRivals, weightOfRivals);
}

function addRivals(lowest: f64, weight: f64): void {
  weightOfRivals = joined(lowestOfRivals, weightOfRivals, lowest, weight);
  lowestOfRivals = select(lowest, lowestOfRivals, lowest < lowestOfRivals);
}

/** For a native fold that is not in the circuit: all the circuit's folds are rivals. */
export function weighAll(): void {
  weightOfRivals = weightAt(root);
  lowestOfRivals = lowestRead;
}

/**
 * Weighs the rivals of a fold, and returns the number of its contacts. The host has written
 * `givenContacts` contacts of that fold to `foldContacts`. If `givenContacts` is below 0, a lowest
 * fold is taken instead, and its contacts are written there.
 */
export function weighFold(givenContacts: i32): i32 {
  const lowest = lowestAt(root);
  lowestOfRivals = Infinity;
  weightOfRivals = 0;
  // These three describe the contacts that the path has taken so far.
  let taken = 0;
  let level: f64 = 0;
  let weight: f64 = 1;

  let node = root;
  while (contactAt(node) != LEAF) {
    const contact = contactAt(node);
    const weightWith = weight * factorOf(contact) * weightAt(withAt(node));
    const lowestWith = level + levelOf(contact) + lowestRead;
    const isTaken =
      givenContacts < 0
        ? lowestWith == lowest
        : taken < givenContacts && foldContacts[taken] == contactNumbers[contact];
    if (!isTaken) {
      addRivals(lowestWith, weightWith);
      node = withoutAt(node);
      continue;
    }
    if (withoutAt(node) != NO_FOLDS) {
      const weightWithout = weight * weightAt(withoutAt(node));
      addRivals(level + lowestRead, weightWithout);
    }
    foldContacts[taken++] = contactNumbers[contact];
    level += levelOf(contact);
    weight *= factorOf(contact);
    node = withAt(node);
  }
  if (foldsAt(node) > 1) addRivals(level, weight * f64(foldsAt(node) - 1));
  nativeLevel = level;
  return taken;
}

/** Per node, its number of lowest folds, and the `counting` in which that was found. */
let counts = changetype<Table<u32>>(0);
let counting: u32 = 0;

function countBelow(top: i32, lowest: f64): u32 {
  if (counts[2 * top + 1] == counting) return counts[2 * top];
  let count: u32 = 0;
  let node = top;
  for (; contactAt(node) != LEAF; node = withoutAt(node)) {
    const rest = lowest - levelOf(contactAt(node));
    if (lowestAt(withAt(node)) == rest) count += countBelow(withAt(node), rest);
  }
  if (lowest == 0) count += foldsAt(node);
  counts[2 * top] = count;
  counts[2 * top + 1] = counting;
  return count;
}

/** `countsAt` has 8 bytes for each node. */
export function defineCounts(countsAt: usize): void {
  counts = changetype<Table<u32>>(countsAt);
}

/** How many of the circuit's folds have its lowest level. */
export function countLowest(): f64 {
  if (++counting == 0) {
    memory.fill(counts.address, 0, 8 * usize(root + 1));
    counting = 1;
  }
  return f64(countBelow(root, lowestAt(root)));
}
