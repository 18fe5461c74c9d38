// What it costs a residue to stand on each cell around the core. Overlaps are allowed but dear, and
// prices rise where they persist, as in the negotiated routing of chips (McMurchie & Ebeling 1995).

import { boltzmann } from '../boltzmann';
import { length } from '../chain';
import { spend } from '../effort';
import { BOX_CELLS } from '../geometry';
import { isWall } from '../grid';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { Cell, coreCells, coreNeighbours, coreSize, isCore, neighbour } from './core';

// Costs are in units of the temperature at which windows are rerouted.
declare const OVERLAP_COST: f32;
declare const STRAY_COST: f32;
const COST_PER_MISSING_CONTACT: f32 = 3.6;
const POLAR_IN_CORE_COST: f32 = 30;
/** Core neighbours of a cell at the edge of a growing layer. */
declare const SURFACE_CONTACTS: i32;

// Per round of negotiation.
declare const CROWDING_RATE: f32;
declare const DEMAND_RATE: f32;
const RETENTION: f32 = 0.9995;

const MIN_SHELLS: i32 = 3;
export const OUTERMOST_SHELL: i32 = MIN_SHELLS + 1;
/** The region holds at least this many cells per residue, so that long P loops have room. */
const ROOM_PER_RESIDUE: i32 = 4;
const MAX_REGION: i32 = 12 * MAX_RESIDUES;
/** Leaves room to admit the cells of a route that strays beyond the shells. */
const MAX_SHELL_CELLS: i32 = MAX_REGION - MAX_RESIDUES - NEIGHBOURS;

/** The cells that the chain may use: the core and some shells around it. */
export const region = changetype<Table<Cell>>(memory.data(MAX_REGION * 4));
export let regionSize: i32 = 0;

/** All that is known of a cell, in half a cache line. Zeros mean outside the region. */
@unmanaged
@final
export class Lot {
  /** exp(−cost) for one more P, and one more H. */
  polarWeight: f32;
  hydrophobicWeight: f32;
  /** Scratch space of the path sums; zero between them. */
  mass: f32;
  /** Grows while residues overlap here. */
  crowding: f32;
  /** Grows while there are more H residues here than the core has sites; negative if fewer. */
  demand: f32;
  occupants: i16;
  hydrophobics: i16;
  /** 1 + steps from the core when the region was opened. */
  shell: i32;
}

const LOT_BYTES: i32 = 32;
const LOTS = memory.data(BOX_CELLS * LOT_BYTES, 16);

// @inline
export function lotAt(cell: Cell): Lot {
  return changetype<Lot>(LOTS + cell * LOT_BYTES);
}

// @inline
export function weightAt(cell: Cell, isHydrophobic: bool): f32 {
  return load<f32>(LOTS + cell * LOT_BYTES + i32(isHydrophobic) * sizeof<f32>());
}

/** An H may leave the core, most cheaply for a cell to which the core could follow it. */
// @inline
function strayCost(cell: Cell, lot: Lot): f32 {
  const missingContacts = max(0, SURFACE_CONTACTS - coreNeighbours(cell));
  return STRAY_COST + COST_PER_MISSING_CONTACT * f32(missingContacts + max(0, lot.shell - 2));
}

// @inline
export function reprice(cell: Cell): void {
  const lot = lotAt(cell);
  const overlap = f32(lot.occupants) * (OVERLAP_COST + lot.crowding);
  const inCore = isCore(cell);
  lot.hydrophobicWeight = boltzmann(overlap + lot.demand + (inCore ? 0 : strayCost(cell, lot)));
  lot.polarWeight = boltzmann(overlap + (inCore ? POLAR_IN_CORE_COST : 0));
}

export function admit(cell: Cell, shell: i32): void {
  const lot = lotAt(cell);
  if (lot.shell != 0 || isWall(cell)) return;
  lot.shell = shell;
  region[regionSize++] = cell;
  reprice(cell);
}

function closeMarket(): void {
  while (regionSize > 0) memory.fill(changetype<usize>(lotAt(region[--regionSize])), 0, LOT_BYTES);
}

/** Lays out an empty region around the core, with all prices at zero. */
export function openMarket(): void {
  closeMarket();
  for (let k = 0; k < coreSize; k++) admit(coreCells[k], 1);
  for (let k = 0; k < regionSize && regionSize < MAX_SHELL_CELLS; k++) {
    const cell = region[k];
    const shell = lotAt(cell).shell;
    if (shell > MIN_SHELLS && regionSize >= ROOM_PER_RESIDUE * length) break;
    for (let d = 0; d < NEIGHBOURS; d++) admit(neighbour(cell, d), shell + 1);
  }
  spend(regionSize);
}

/** Makes crowded cells dearer and empty core cells cheaper, and lets old prices fade. */
export function negotiate(): void {
  for (let k = 0; k < regionSize; k++) {
    const cell = region[k];
    const lot = lotAt(cell);
    const excess = max(0, i32(lot.occupants) - 1);
    const mismatch = i32(lot.hydrophobics) - i32(isCore(cell));
    const priceBits = reinterpret<i32>(lot.crowding) | reinterpret<i32>(lot.demand);
    if ((excess | mismatch | priceBits) == 0) continue;
    lot.crowding = faded(lot.crowding * RETENTION + CROWDING_RATE * f32(excess));
    lot.demand = faded(lot.demand * RETENTION + DEMAND_RATE * f32(mismatch));
    reprice(cell);
  }
  spend(regionSize / 4);
}

/** A price that has faded to nothing is dropped, so that its cell can be skipped. */
// @inline
function faded(price: f32): f32 {
  return abs(price) < 0.01 ? 0 : price;
}
