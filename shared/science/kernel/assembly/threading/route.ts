// The route: the chain as it is being threaded. It is connected, but may overlap itself.

import { boltzmann, drawWeighted } from '../boltzmann';
import { bonds, length } from '../chain';
import { directionOf } from '../geometry';
import { randomBelow } from '../random';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { Cell, coreCells, coreSize, isCore, neighbour } from './core';
import { admit, stateAt, STRAY_SHELL, reprice, weightAt } from './market';
import { isHydrophobic, parityOf } from './pattern';

export const route = changetype<Table<Cell>>(memory.data(MAX_RESIDUES * 4));
/** The number of residues that share a cell with an earlier one. At 0 the route is a fold. */
export let overlaps: i32 = 0;

const runningWeights = changetype<Table<f32>>(memory.data(NEIGHBOURS * 4));

/** Puts a residue on a cell of the region. Returns the cell's weight from just before. */
// @inline
export function place(residue: i32, cell: Cell): f32 {
  const state = stateAt(cell);
  const weight = weightAt(cell, isHydrophobic(residue));
  route[residue] = cell;
  overlaps += i32(state.occupants > 0);
  state.occupants++;
  state.hydrophobics += i16(isHydrophobic(residue));
  reprice(cell);
  return weight;
}

/** Lifts a residue and returns the weight of putting it back. */
// @inline
export function lift(residue: i32): f32 {
  const cell = route[residue];
  const state = stateAt(cell);
  state.occupants--;
  state.hydrophobics -= i16(isHydrophobic(residue));
  overlaps -= i32(state.occupants > 0);
  reprice(cell);
  return weightAt(cell, isHydrophobic(residue));
}

/** Places every residue of `route` in a region that has just been opened. */
export function placeRoute(): void {
  overlaps = 0;
  for (let i = 0; i < length; i++) {
    admit(route[i], STRAY_SHELL);
    place(i, route[i]);
  }
}

export function writeBonds(): void {
  for (let i = 1; i < length; i++) bonds[i - 1] = u8(directionOf(route[i - 1], route[i]));
}

/** Lays a first route by a weighted random walk, in a region that has just been opened. */
export function walkRoute(): void {
  overlaps = 0;
  let cell = coreCells[randomBelow(coreSize)];
  if (parityOf(cell) == 0) cell = stepFrom(cell, false);
  for (let i = 0; i < length; i++) {
    cell = stepFrom(cell, isHydrophobic(i));
    place(i, cell);
  }
}

function stepFrom(cell: Cell, isHydrophobic: bool): Cell {
  let total: f32 = 0;
  for (let d = 0; d < NEIGHBOURS; d++) {
    const next = neighbour(cell, d);
    total += weightAt(next, isHydrophobic) * boltzmann(f32(stateAt(next).shell));
    runningWeights[d] = total;
  }
  let direction = drawWeighted(runningWeights, NEIGHBOURS);
  // Rounding can draw a last weight of zero, which is a cell outside the region.
  while (stateAt(neighbour(cell, direction)).shell == 0) direction = (direction + 1) % NEIGHBOURS;
  return neighbour(cell, direction);
}

/** Whether the residue shares its cell, is an H outside the core, or is a P inside it. */
// @inline
export function isMisplaced(residue: i32): bool {
  const cell = route[residue];
  return (i32(stateAt(cell).occupants > 1) | i32(isHydrophobic(residue) != isCore(cell))) != 0;
}

/** Pairs of H residues that touch, bonded ones too. The route must have no overlaps. */
export function routeContacts(): i32 {
  let touching = 0;
  for (let i = 0; i < length; i++) {
    if (!isHydrophobic(i)) continue;
    for (let d = 0; d < NEIGHBOURS; d++) touching += stateAt(neighbour(route[i], d)).hydrophobics;
  }
  return touching / 2;
}

/** Overlaps plus H residues outside the core. Zero when the threading is complete. */
export function defects(): i32 {
  let count = overlaps;
  for (let k = 0; k < coreSize; k++) {
    const state = stateAt(coreCells[k]);
    count += i32(state.hydrophobics == 0) - max(0, i32(state.hydrophobics) - 1);
  }
  return count;
}
