// Three searches over the folds of one length, with rotations and reflections counted once:
// `listWalks` enters a part of them into the trie, `probeWalks` estimates how many there are, and
// `findWalk` finds one that has a given contact map.

import { confine, fitsWithBond, isConfined } from '../confines';
import { BOX_CELLS, CENTRE, distanceAcross, firstDirection, REACH, steps } from '../geometry';
import { randomBelow } from '../random';
import { allSymmetries, fixingAfterStep, IDENTITY } from '../symmetry';
import { Table } from '../table';
import { NEIGHBOURS } from '../variant';
import { earlierIn, foldContacts, laterIn } from './circuit';
import { defineTightBox, isTight, mayFillWithBond, placeBox, placementCount } from './tight-box';
import { addFolds, trieChild } from './trie';

/** A set of residues is a word with one bit for each. The top bit marks an occupied cell. */
const MAX_RESIDUES: i32 = 63;
const OCCUPIED: u64 = u64(1) << 63;

/** Per cell, the set of residues beside it. */
const beside = changetype<Table<u64>>(memory.data(BOX_CELLS * 8, 8));
const cells = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
const directions = changetype<Table<u8>>(memory.data(MAX_RESIDUES));
/** Per residue, the set of earlier ones that it touches, or that `findWalk` is to make it touch. */
const partners = changetype<Table<u64>>(memory.data(MAX_RESIDUES * 8, 8));
/** Per residue, the trie's node for the contacts up to it. Walks that die out never get one. */
const trieNodes = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));

let lastResidue = 0;
/** `trieNodes` is up to date as far as this residue. */
let lastEntered = 0;

/** Takes the sides of the box longest first. Zeros mean that there is no box. */
export function defineWalks(residues: i32, longest: i32, middle: i32, shortest: i32): void {
  lastResidue = residues - 1;
  confine(longest, middle, shortest);
  defineTightBox(residues, longest, middle, shortest);
}

/** Places a residue, or lifts it if it is there. */
// @inline
function toggle(residue: i32, cell: i32): void {
  const first = firstDirection(cell);
  beside[cell] ^= OCCUPIED;
  for (let d = first; d < first + NEIGHBOURS; d++) {
    beside[cell + i32(steps[d])] ^= u64(1) << residue;
  }
}

/**
 * The directions from a cell that lead to a free cell and that symmetry allows, one bit each. A set
 * is found without branches, which the processor would mostly guess wrongly.
 */
// @inline
function openDirections(cell: i32, symmetries: u64): i32 {
  const first = firstDirection(cell);
  let open = 0;
  for (let d = first; d < first + NEIGHBOURS; d++) {
    open |= i32((beside[cell + i32(steps[d])] & OCCUPIED) == 0) << d;
  }
  if (symmetries == IDENTITY) return open;
  for (let d = first; d < first + NEIGHBOURS; d++) {
    if (fixingAfterStep(symmetries, d) == 0) open &= ~(1 << d);
  }
  return open;
}

// @inline
function staysInBox(residue: i32, direction: i32): bool {
  return !isConfined || fitsWithBond(residue, direction);
}

/** A stricter `staysInBox`, which only the listing can use. */
// @inline
function isWorthListing(residue: i32, direction: i32): bool {
  return (
    !isConfined ||
    (isTight ? mayFillWithBond(residue, direction) : fitsWithBond(residue, direction))
  );
}

/** The contacts that the residue after this one would have on a free cell. */
// @inline
function partnersOn(cell: i32, residue: i32): u64 {
  return beside[cell] & ~(u64(1) << residue);
}

/** Contacts are numbered as `contactNumber` in ../../../stability/circuit.ts numbers them. */
// @inline
function withContacts(node: i32, residue: i32, earlier: u64): i32 {
  while (earlier != 0) {
    const partner = 63 - i32(clz(earlier));
    node = trieChild(node, (residue << 16) + residue - partner);
    earlier ^= u64(1) << partner;
  }
  return node;
}

// @inline
function trieNodeUpTo(residue: i32): i32 {
  while (lastEntered < residue) {
    const next = ++lastEntered;
    trieNodes[next] = withContacts(trieNodes[next - 1], next, partners[next]);
  }
  return trieNodes[residue];
}

// The listing is cut into parts, so that threads can share it. A walk's beginning is its
// first few bonds. Beginnings are numbered in the order of the search, and a part is a range of
// them.
let beginningBonds = 0;
let beginnings = 0;
let firstBeginning = 0;
let endOfBeginnings = 0;

/**
 * Counts the folds that one more step completes. The last residue need not be placed, since no
 * residue follows it.
 */
function listEnds(residue: i32, cell: i32, symmetries: u64): void {
  let open = openDirections(cell, symmetries);
  const first = firstDirection(cell);
  let touching = 0;
  for (let d = first; d < first + NEIGHBOURS; d++) {
    if (isConfined && (open & (1 << d)) != 0 && !isWorthListing(residue, d)) open &= ~(1 << d);
    touching |= i32(beside[cell + i32(steps[d])] != 0) << d;
  }
  if (open == 0) return;
  const node = trieNodeUpTo(residue);
  addFolds(node, popcnt(open & ~touching));
  for (touching &= open; touching != 0; touching &= touching - 1) {
    const earlier = beside[cell + i32(steps[ctz(touching)])];
    addFolds(withContacts(node, residue + 1, earlier), 1);
  }
}

function listFrom(residue: i32, cell: i32, symmetries: u64): void {
  if (residue == beginningBonds) {
    const beginning = beginnings++;
    if (beginning < firstBeginning || beginning >= endOfBeginnings) return;
  }
  if (residue + 1 == lastResidue) {
    listEnds(residue, cell, symmetries);
    return;
  }
  let open = openDirections(cell, symmetries);
  toggle(residue, cell);
  for (; open != 0; open &= open - 1) {
    const d = ctz(open);
    if (!isWorthListing(residue, d)) continue;
    const next = cell + i32(steps[d]);
    partners[residue + 1] = partnersOn(next, residue);
    lastEntered = min(lastEntered, residue);
    listFrom(residue + 1, next, fixingAfterStep(symmetries, d));
  }
  toggle(residue, cell);
}

/**
 * Enters into the trie the folds whose first `bonds` bonds are a beginning numbered from `first` to
 * `end` − 1. Returns the number of all beginnings.
 */
export function listWalks(bonds: i32, first: i32, end: i32): i32 {
  beginningBonds = bonds;
  beginnings = 0;
  lastEntered = 0;
  firstBeginning = first;
  endOfBeginnings = end;
  const placements = isTight ? placementCount() : 1;
  for (let placement = 0; placement < placements; placement++) {
    if (!isTight || placeBox(placement)) listFrom(0, i32(CENTRE), allSymmetries());
  }
  return beginnings;
}

let foldsByProbes: f64 = 0;

/** Knuth's estimate of the size of a search tree, from one random descent. `weight` is the product of the choices so far. */
function probeFrom(residue: i32, cell: i32, symmetries: u64, weight: f64): f64 {
  if (residue == lastResidue) {
    foldsByProbes += weight;
    return weight;
  }
  let choices = 0;
  let chosen = 0;
  for (let open = openDirections(cell, symmetries); open != 0; open &= open - 1) {
    if (staysInBox(residue, ctz(open)) && randomBelow(++choices) == 0) chosen = ctz(open);
  }
  if (choices == 0) return weight;
  if (isConfined) fitsWithBond(residue, chosen);
  toggle(residue, cell);
  const next = cell + i32(steps[chosen]);
  const below = probeFrom(residue + 1, next, fixingAfterStep(symmetries, chosen), weight * choices);
  toggle(residue, cell);
  return weight + below;
}

/** Estimates the number of partial walks. In a tight box, `listWalks` visits far fewer. */
export function probeWalks(probes: i32): f64 {
  let visits: f64 = 0;
  foldsByProbes = 0;
  for (let probe = 0; probe < probes; probe++) {
    visits += probeFrom(0, i32(CENTRE), allSymmetries(), 1.0 / probes);
  }
  return visits;
}

/** The number of folds that the latest `probeWalks` estimated. */
export function probedFolds(): f64 {
  return foldsByProbes;
}

/** Per residue, the set of later residues that must touch a residue before it. */
const waitingAfter = changetype<Table<u64>>(memory.data(MAX_RESIDUES * 8, 8));

/** Whether each residue still to come can get to the placed ones that it must touch. */
function canReachPartners(residue: i32, cell: i32): bool {
  const placed = (u64(1) << residue) - 1;
  for (let waiting = waitingAfter[residue]; waiting != 0; waiting &= waiting - 1) {
    const later = i32(ctz(waiting));
    for (let earlier = partners[later] & placed; earlier != 0; earlier &= earlier - 1) {
      const partner = i32(ctz(earlier));
      const isMeasurable = residue - partner <= REACH;
      if (isMeasurable && distanceAcross(cells[partner] - cell) > later - residue + 1) return false;
    }
  }
  return true;
}

function findFrom(residue: i32, cell: i32, symmetries: u64): bool {
  if (residue == lastResidue) return true;
  if (!canReachPartners(residue, cell)) return false;
  const first = firstDirection(cell);
  let isFound = false;
  cells[residue] = cell;
  toggle(residue, cell);
  for (let d = first; d < first + NEIGHBOURS && !isFound; d++) {
    const next = cell + i32(steps[d]);
    if (partnersOn(next, residue) != partners[residue + 1]) continue;
    if (symmetries != IDENTITY && fixingAfterStep(symmetries, d) == 0) continue;
    if (!staysInBox(residue, d)) continue;
    directions[residue] = u8(d);
    isFound = findFrom(residue + 1, next, fixingAfterStep(symmetries, d));
  }
  toggle(residue, cell);
  return isFound;
}

/** Finds a fold with the first `contacts` of `foldContacts`, and leaves it at `walkAddress`. */
export function findWalk(contacts: i32): bool {
  memory.fill(partners.address, 0, 8 * MAX_RESIDUES);
  for (let at = 0; at < contacts; at++) {
    partners[laterIn(foldContacts[at])] |= u64(1) << earlierIn(foldContacts[at]);
  }
  memory.fill(waitingAfter.address, 0, 8 * MAX_RESIDUES);
  for (let later = 1; later <= lastResidue; later++) {
    const first = i32(ctz(partners[later]));
    for (let residue = first + 1; residue < later; residue++) {
      waitingAfter[residue] |= u64(1) << later;
    }
  }
  return findFrom(0, i32(CENTRE), allSymmetries());
}

export function walkAddress(): usize {
  return directions.address;
}
