// A core: one site for each hydrophobic residue, with no chain through them.

import { BOX_CELLS, steps } from '../geometry';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { IN_CORE, tally, tallyDependent } from './census';

/** A site of the box. */
export type Cell = i32;

export const coreCells = changetype<Table<Cell>>(memory.data(MAX_RESIDUES * 4));
export let coreSize: i32 = 0;
/** Pairs of core cells that touch. */
export let coreContacts: i32 = 0;

/** Per cell, its standing in the census. */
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
  tally(cell, before, before + change);
}

// @inline
function tallyIfDependent(cell: Cell, sign: i32): void {
  if (i32(standings[cell]) != IN_CORE + NEIGHBOURS - 1) return;
  let direction = 0;
  while (isCore(neighbour(cell, direction))) direction++;
  tallyDependent(neighbour(cell, direction), sign);
}

function tallyDependentsAround(cell: Cell, sign: i32): void {
  tallyIfDependent(cell, sign);
  for (let d = 0; d < NEIGHBOURS; d++) tallyIfDependent(neighbour(cell, d), sign);
}

/** Adds (+1) or removes (−1) a cell. */
function toggle(cell: Cell, sign: i32): void {
  tallyDependentsAround(cell, -1);
  coreContacts += sign * coreNeighbours(cell);
  changeStanding(cell, sign * IN_CORE);
  for (let d = 0; d < NEIGHBOURS; d++) changeStanding(neighbour(cell, d), sign);
  tallyDependentsAround(cell, 1);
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
