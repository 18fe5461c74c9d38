// Drives the last guests out of a crowded box. There a guest can leave only for one of the few empty
// cells, which may be far away. Shared cells and empty cells are both called defects, and both get
// stuck in a cold chain. Two things keep them moving without melting the rest of the chain:
//
// - Each cell charges its residues a rent, which rises while the cell is shared and falls while it
//   is empty, as in the negotiated routing of chips (McMurchie & Ebeling 1995).
// - Most moves are tried near a defect.

import { length } from '../chain';
import { pick } from '../random';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { cellCount, cellSteps, guests, isShared, isWall, MAX_CELLS, ownerOf } from './cells';

/** A box is crowded if it has at most this many sites for each residue. */
const CROWDED: f64 = 1.25;
/** The rent at which a lasting guest's cell levels off, as a multiple of the temperature. */
const HIGHEST_RENT: f64 = 60;

/** Per cell. */
export const rents = changetype<Table<f32>>(memory.data(MAX_CELLS * 4));
/** The rent of each site. The host saves and restores the rents through this. */
export const siteRents = changetype<Table<f32>>(memory.data(2 * MAX_RESIDUES * 4));
/** The cells inside the wall. There are none unless the box is crowded. */
const sites = changetype<Table<i32>>(memory.data(2 * MAX_RESIDUES * 4));
const defects = changetype<Table<i32>>(memory.data(2 * MAX_RESIDUES * 4));
export let siteCount = 0;
export let defectCount = 0;

/** Finds the sites and sets their rents to 0. Returns the length of `siteRents`. Load a chain first. */
export function resetRents(): i32 {
  memory.fill(rents.address, 0, 4 * cellCount);
  siteCount = defectCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    if (isWall(cell)) continue;
    if (siteCount + 1 > CROWDED * length) return (siteCount = 0);
    sites[siteCount++] = cell;
  }
  return siteCount;
}

export function loadRents(): void {
  for (let site = 0; site < siteCount; site++) rents[sites[site]] = siteRents[site];
}

export function storeRents(): void {
  for (let site = 0; site < siteCount; site++) siteRents[site] = rents[sites[site]];
}

/**
 * Lists the defects and updates the rents. All rents decay a little. A shared cell's rent rises by
 * `rate` times the temperature, and an empty cell's falls.
 */
export function chargeDefects(rate: f64, temperature: f64): void {
  const rise = f32(rate * temperature);
  const kept = f32(1 - rate / HIGHEST_RENT);
  // Spare sites stay empty in any fold, so the empty cells together lose only what the shared ones gain.
  const fall = (rise * f32(guests)) / f32(max(1, guests + siteCount - length));
  defectCount = 0;
  for (let site = 0; site < siteCount; site++) {
    const cell = sites[site];
    rents[cell] *= kept;
    if (guests == 0 || (ownerOf(cell) >= 0 && !isShared(cell))) continue;
    rents[cell] += isShared(cell) ? rise : -fall;
    defects[defectCount++] = cell;
  }
}

/** A random residue within two steps of a defect, or `otherwise` if the chosen cell has none. */
// @inline
export function residueNearDefect(bits: u64, otherwise: i32): i32 {
  let cell = defects[pick(bits, defectCount)];
  if (bits >> 61 != 0) cell += cellSteps[pick(bits >> 20, NEIGHBOURS)];
  if (!isWall(cell) && (bits >> 60) & 1) cell += cellSteps[pick(bits >> 40, NEIGHBOURS)];
  return isWall(cell) || ownerOf(cell) < 0 ? otherwise : ownerOf(cell);
}
