// The conformation being worked on, and its energy.

import {
  BOX_SIDE,
  CENTRE,
  directionOf,
  HALVING,
  Site,
  siteAt,
  steps,
  stepVectors,
} from './geometry';
import { contactsAround, occupy, ROW_BYTES, tagOf, vacate } from './grid';
import { Table } from './table';
import { BOXED, HAS_SUBLATTICES, MAX_RESIDUES, WRAPS } from './variant';

export const MAX_KINDS: i32 = 26;

// Filled by the host before `defineSequence`.
export const kinds = changetype<Table<u8>>(memory.data(MAX_RESIDUES));
export const contactMatrix = changetype<Table<i32>>(memory.data(MAX_KINDS * MAX_KINDS * 4));

/** Conformations cross to and from the host here, as one direction per bond. */
export const bonds = changetype<Table<u8>>(memory.data(MAX_RESIDUES));

export const sites = changetype<Table<Site>>(memory.data(MAX_RESIDUES * 8));

/**
 * One row for each kind: its contact energy with each residue, indexed by that residue's tag
 * (grid.ts).
 */
const ROWS = memory.data(MAX_KINDS * ROW_BYTES, 4);
/** Per residue, the row of its kind, or INERT if that is all zeros. */
const rowOf = changetype<Table<usize>>(memory.data(MAX_RESIDUES * 4));
const INERT: usize = 0;

export let length: i32 = 0;
export let energy: i64 = 0;
let isPlaced = false;
/**
 * The contact energy between bonded residues, which is the same in every conformation. So a move
 * may sum over all neighbours, bonded or not, and only `placeChain` subtracts this.
 */
let bondEnergy: i64 = 0;

export function defineSequence(residues: i32): void {
  removeChain();
  length = residues;
  bondEnergy = 0;
  for (let kind = 0; kind < MAX_KINDS; kind++) {
    const row = ROWS + kind * ROW_BYTES;
    let interacts = false;
    for (let i = 0; i < length; i++) {
      const contact = contactMatrix[kind * MAX_KINDS + kinds[i]];
      store<i32>(row + tagOf(i), contact);
      if (contact != 0) interacts = true;
    }
    for (let i = 0; i < length; i++) if (kinds[i] == kind) rowOf[i] = interacts ? row : INERT;
  }
  for (let i = 1; i < length; i++) bondEnergy += contactBetween(i - 1, i);
}

// @inline
export function contactBetween(a: i32, b: i32): i64 {
  return contactMatrix[i32(kinds[a]) * MAX_KINDS + kinds[b]];
}

/** The energy of a residue with all that surrounds a site, if it stood there. */
// @inline
export function energyAt(site: Site, residue: i32): i64 {
  const row = rowOf[residue];
  return row == INERT ? 0 : contactsAround(site, row);
}

// @inline
export function put(residue: i32, site: Site): void {
  sites[residue] = site;
  occupy(site, residue);
}

/** Puts a residue on a free site and returns the energy that adds. */
// @inline
export function place(residue: i32, site: Site): i64 {
  put(residue, site);
  return energyAt(site, residue);
}

/** Takes a residue off the grid and returns the energy that removes. */
// @inline
export function lift(residue: i32): i64 {
  const site = sites[residue];
  vacate(site);
  return energyAt(site, residue);
}

// @inline
export function addEnergy(change: i64): void {
  energy += change;
}

export function removeChain(): void {
  if (isPlaced) for (let i = 0; i < length; i++) vacate(sites[i]);
  isPlaced = false;
}

/** Enters `sites`, which must be self-avoiding, into the empty grid. */
export function placeChain(): void {
  energy = -bondEnergy;
  for (let i = 0; i < length; i++) energy += place(i, sites[i]);
  isPlaced = true;
}

const NO_FIT: i32 = i32.MAX_VALUE;

/** The shift along an axis that centres the walk in `bonds` in the box, or NO_FIT. */
function centringShift(axis: i32): i32 {
  let position = 0;
  let low = 0;
  let high = 0;
  for (let i = 0; i < length - 1; i++) {
    position += stepVectors[3 * bonds[i] + axis];
    low = min(low, position);
    high = max(high, position);
  }
  // Two walls, a rounding and the first site's parity each cost a layer on either side.
  return high - low > BOX_SIDE - 7 ? NO_FIT : -((low + high) >> 1);
}

/** Loads the self-avoiding walk in `bonds`. False if it does not fit in the box. */
export function loadBonds(): bool {
  let site = CENTRE;
  if (BOXED && !WRAPS) {
    const x = centringShift(0);
    const y = centringShift(1);
    const z = centringShift(2);
    if (x == NO_FIT || y == NO_FIT || z == NO_FIT) return false;
    site += siteAt(HALVING || HAS_SUBLATTICES ? x + ((x + y + z) & 1) : x, y, z);
  }
  removeChain();
  sites[0] = site;
  for (let i = 1; i < length; i++) sites[i] = site += steps[bonds[i - 1]];
  placeChain();
  return true;
}

/** Writes the directions between these sites into `bonds`. */
export function writeBonds(from: Table<Site>): void {
  for (let i = 1; i < length; i++) bonds[i - 1] = u8(directionOf(from[i - 1], from[i]));
}
