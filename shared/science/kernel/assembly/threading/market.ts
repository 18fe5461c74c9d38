// What it costs a residue to stand on each cell around the core. Overlaps are allowed but dear, and
// prices rise where they persist, as in the negotiated routing of chips (McMurchie & Ebeling 1995).

import { boltzmannOfLanes } from '../boltzmann';
import { length } from '../chain';
import { spend } from '../effort';
import { BOX_CELLS } from '../geometry';
import { isWall } from '../grid';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { Cell, coreCells, coreNeighbours, coreSize, isCore, neighbour } from './core';

// Costs are in units of the temperature at which repair.ts reroutes the chain.
/** The cost of each residue that is already on the cell. */
declare const OVERLAP_COST: f32;
/** The least cost of an H outside the core. */
declare const STRAY_COST: f32;
const COST_PER_MISSING_CONTACT: f32 = 3.6;
const POLAR_IN_CORE_COST: f32 = 30;
/** An H outside the core pays extra if its cell has fewer core neighbours than this. */
declare const SURFACE_CONTACTS: i32;

// How fast the two prices change, and the share of a price that is kept, in each `updatePrices`.
declare const CROWDING_RATE: f32;
declare const DEMAND_RATE: f32;
const RETENTION: f32 = 0.9995;

const MIN_SHELLS: i32 = 3;
/** The shell of a route's cells that lie outside the opened region, however far. */
export const STRAY_SHELL: i32 = MIN_SHELLS + 1;
/** The region holds at least this many cells per residue, so that long P loops have room. */
const ROOM_PER_RESIDUE: i32 = 4;
const MAX_REGION: i32 = 12 * MAX_RESIDUES;
/** Leaves room to admit the cells of a route that strays beyond the shells. */
const MAX_SHELL_CELLS: i32 = MAX_REGION - MAX_RESIDUES - NEIGHBOURS;

/** The cells that the chain may use: the core and some shells around it. */
export const region = changetype<Table<Cell>>(memory.data(MAX_REGION * 4));
export let regionSize: i32 = 0;

/** A cell's prices and occupants, in half a cache line. All fields are 0 outside the region. */
@unmanaged
@final
export class CellState {
  /** exp(−cost) of placing one more P here, and of placing one more H. */
  polarWeight: f32;
  hydrophobicWeight: f32;
  /** Scratch space for the path sums of repair.ts. It is zero at all other times. */
  mass: f32;
  /** The price of overlapping here. It rises while residues share the cell. */
  crowding: f32;
  /**
   * The price of an H here. It rises while the cell holds a surplus H (a core cell should hold one,
   * any other cell none). It falls, even below zero, while a core cell holds no H.
   */
  demand: f32;
  occupants: i16;
  hydrophobics: i16;
  /** 1 + the cell's distance from the core when the region was opened. */
  shell: i32;
}

const STATE_BYTES: i32 = 32;
const STATES = memory.data(BOX_CELLS * STATE_BYTES, 16);

// @inline
export function stateAt(cell: Cell): CellState {
  return changetype<CellState>(STATES + cell * STATE_BYTES);
}

// @inline
export function weightAt(cell: Cell, isHydrophobic: bool): f32 {
  return load<f32>(STATES + cell * STATE_BYTES + i32(isHydrophobic) * sizeof<f32>());
}

/**
 * The cost of an H outside the core. It is lowest on cells that would be good additions to the
 * core.
 */
// @inline
function strayCost(cell: Cell, state: CellState): f32 {
  const missingContacts = max(0, SURFACE_CONTACTS - coreNeighbours(cell));
  return STRAY_COST + COST_PER_MISSING_CONTACT * f32(missingContacts + max(0, state.shell - 2));
}

/** Recomputes a cell's weights from its occupants and prices. */
// @inline
export function reprice(cell: Cell): void {
  const state = stateAt(cell);
  const overlap = f32(state.occupants) * (OVERLAP_COST + state.crowding);
  // Products stand in for branches, which the processor could not predict.
  const inCore = f32(i32(isCore(cell)));
  const polar = overlap + inCore * POLAR_IN_CORE_COST;
  const hydrophobic = overlap + state.demand + (1 - inCore) * strayCost(cell, state);
  const weights = boltzmannOfLanes(f32x4.replace_lane(f32x4.splat(polar), 1, hydrophobic));
  // The two weights are the first two fields.
  v128.store64_lane(changetype<usize>(state), weights, 0);
}

/** Adds a cell to the region, unless it is a wall or is in the region already. */
export function admit(cell: Cell, shell: i32): void {
  const state = stateAt(cell);
  if (state.shell != 0 || isWall(cell)) return;
  state.shell = shell;
  region[regionSize++] = cell;
  reprice(cell);
}

function clearRegion(): void {
  while (regionSize > 0) {
    memory.fill(changetype<usize>(stateAt(region[--regionSize])), 0, STATE_BYTES);
  }
}

/** Lays out an empty region around the core, with all prices at zero. */
export function openRegion(): void {
  clearRegion();
  for (let k = 0; k < coreSize; k++) admit(coreCells[k], 1);
  for (let k = 0; k < regionSize && regionSize < MAX_SHELL_CELLS; k++) {
    const cell = region[k];
    const shell = stateAt(cell).shell;
    if (shell > MIN_SHELLS && regionSize >= ROOM_PER_RESIDUE * length) break;
    for (let d = 0; d < NEIGHBOURS; d++) admit(neighbour(cell, d), shell + 1);
  }
  spend(regionSize);
}

/** Makes crowded cells dearer and empty core cells cheaper, and lets old prices fade. */
export function updatePrices(): void {
  for (let k = 0; k < regionSize; k++) {
    const cell = region[k];
    const state = stateAt(cell);
    const excess = max(0, i32(state.occupants) - 1);
    const mismatch = i32(state.hydrophobics) - i32(isCore(cell));
    const priceBits = reinterpret<i32>(state.crowding) | reinterpret<i32>(state.demand);
    if ((excess | mismatch | priceBits) == 0) continue;
    state.crowding = faded(state.crowding * RETENTION + CROWDING_RATE * f32(excess));
    state.demand = faded(state.demand * RETENTION + DEMAND_RATE * f32(mismatch));
    reprice(cell);
  }
  spend(regionSize / 4);
}

/** A price that has faded to nothing is dropped, so that its cell can be skipped. */
// @inline
function faded(price: f32): f32 {
  return abs(price) < 0.01 ? 0 : price;
}
