// The core: one cell for each hydrophobic residue, with no chain through them.

import { BOX_CELLS, steps } from '../geometry';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { IN_CORE, recountStanding, countDependent } from './census';

/** A lattice site, as an index into the kernel's boxed grid. */
export type Cell = i32;

export const coreCells = changetype<Table<Cell>>(memory.data(MAX_RESIDUES * 4));
export let coreSize: i32 = 0;
/** Pairs of core cells that touch. */
export let coreContacts: i32 = 0;

/** Per cell, its number of core neighbours, plus IN_CORE if the cell is in the core. */
const standings = changetype<Table<u8>>(memory.data(BOX_CELLS));

// @inline
export function neighbour(cell: Cell, direction: i32): Cell {
  return cell + i32(steps[direction]);
}

// @inline
export function isCore(cell: Cell): bool {
  return i32(standings[cell]) >= IN_CORE;
}

// @inline
export function coreNeighbours(cell: Cell): i32 {
  return standings[cell] & (IN_CORE - 1);
}

// @inline
function changeStanding(cell: Cell, change: i32): void {
  const before: i32 = standings[cell];
  standings[cell] = u8(before + change);
  recountStanding(cell, before, before + change);
}

/** Counts (+1) or forgets (−1) a core cell if it has just one neighbour outside the core. */
// @inline
function countIfDependent(cell: Cell, sign: i32): void {
  if (i32(standings[cell]) != IN_CORE + NEIGHBOURS - 1) return;
  let direction = 0;
  while (isCore(neighbour(cell, direction))) direction++;
  countDependent(neighbour(cell, direction), sign);
}

function countDependentsAround(cell: Cell, sign: i32): void {
  countIfDependent(cell, sign);
  for (let d = 0; d < NEIGHBOURS; d++) countIfDependent(neighbour(cell, d), sign);
}

/** Adds (+1) or removes (−1) a cell. */
function toggle(cell: Cell, sign: i32): void {
  countDependentsAround(cell, -1);
  coreContacts += sign * coreNeighbours(cell);
  changeStanding(cell, sign * IN_CORE);
  for (let d = 0; d < NEIGHBOURS; d++) changeStanding(neighbour(cell, d), sign);
  countDependentsAround(cell, 1);
}

export function addToCore(cell: Cell): void {
  coreCells[coreSize++] = cell;
  toggle(cell, 1);
}

export function moveCoreCell(index: i32, to: Cell): void {
  toggle(coreCells[index], -1);
  coreCells[index] = to;
  toggle(to, 1);
}

export function clearCore(): void {
  while (coreSize > 0) toggle(coreCells[--coreSize], -1);
}
