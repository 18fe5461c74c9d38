// The chain as it is threaded: connected, but free to overlap itself.

import { boltzmann, drawWeighted } from '../boltzmann';
import { bonds, length } from '../chain';
import { directionOf } from '../geometry';
import { randomBelow } from '../random';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { Cell, coreCells, coreSize, isCore, neighbour } from './core';
import { admit, lotAt, OUTERMOST_SHELL, reprice, weightAt } from './market';
import { isHydrophobic, parityOf } from './pattern';

export const route = changetype<Table<Cell>>(memory.data(MAX_RESIDUES * 4));
/** Residues that share a cell with an earlier one. None means a valid conformation. */
export let overlaps: i32 = 0;

const runningWeights = changetype<Table<f32>>(memory.data(NEIGHBOURS * 4));

/** Puts a residue on a cell of the region and returns the weight it had there. */
export function enter(residue: i32, cell: Cell): f32 {
  const lot = lotAt(cell);
  const weight = weightAt(cell, isHydrophobic(residue));
  route[residue] = cell;
  overlaps += i32(lot.occupants > 0);
  lot.occupants++;
  lot.hydrophobics += i16(isHydrophobic(residue));
  reprice(cell);
  return weight;
}

/** Lifts a residue and returns the weight of putting it back. */
export function leave(residue: i32): f32 {
  const cell = route[residue];
  const lot = lotAt(cell);
  lot.occupants--;
  lot.hydrophobics -= i16(isHydrophobic(residue));
  overlaps -= i32(lot.occupants > 0);
  reprice(cell);
  return weightAt(cell, isHydrophobic(residue));
}

/** Enters all of `route` into a market that has just been opened. */
export function enterRoute(): void {
  overlaps = 0;
  for (let i = 0; i < length; i++) {
    admit(route[i], OUTERMOST_SHELL);
    enter(i, route[i]);
  }
}

export function writeRoute(): void {
  for (let i = 1; i < length; i++) bonds[i - 1] = u8(directionOf(route[i - 1], route[i]));
}

/** Lays a first route, one step at a time, in a market that has just been opened. */
export function walkRoute(): void {
  overlaps = 0;
  let cell = coreCells[randomBelow(coreSize)];
  if (parityOf(cell) == 0) cell = stepFrom(cell, false);
  for (let i = 0; i < length; i++) {
    cell = stepFrom(cell, isHydrophobic(i));
    enter(i, cell);
  }
}

function stepFrom(cell: Cell, isHydrophobic: bool): Cell {
  let total: f32 = 0;
  for (let d = 0; d < NEIGHBOURS; d++) {
    const next = neighbour(cell, d);
    total += weightAt(next, isHydrophobic) * boltzmann(f32(lotAt(next).shell));
    runningWeights[d] = total;
  }
  let direction = drawWeighted(runningWeights, NEIGHBOURS);
  // Rounding can draw a last weight of zero, which is a cell outside the region.
  while (lotAt(neighbour(cell, direction)).shell == 0) direction = (direction + 1) % NEIGHBOURS;
  return neighbour(cell, direction);
}

// @inline
export function isMisplaced(residue: i32): bool {
  const cell = route[residue];
  return (i32(lotAt(cell).occupants > 1) | i32(isHydrophobic(residue) != isCore(cell))) != 0;
}

/** Pairs of H residues that touch, bonded ones too. The route must have no overlaps. */
export function routeContacts(): i32 {
  let touching = 0;
  for (let i = 0; i < length; i++) {
    if (!isHydrophobic(i)) continue;
    for (let d = 0; d < NEIGHBOURS; d++) touching += lotAt(neighbour(route[i], d)).hydrophobics;
  }
  return touching / 2;
}

/** Core cells that hold no H, plus overlaps: zero when the threading is complete. */
export function defects(): i32 {
  let count = overlaps;
  for (let k = 0; k < coreSize; k++) {
    const lot = lotAt(coreCells[k]);
    count += i32(lot.hydrophobics == 0) - max(0, i32(lot.hydrophobics) - 1);
  }
  return count;
}
