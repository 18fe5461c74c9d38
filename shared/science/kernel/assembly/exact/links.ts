// Which two cells of the cluster a loop of so many bonds could join, outside it. The walks that are
// followed here may cross themselves, so no real loop is missed.

import { spend } from '../effort';
import { BOX_CELLS, steps } from '../geometry';
import { Table } from '../table';
import { HAS_TRIANGLES, NEIGHBOURS } from '../variant';
import { adjacent, bit, cells, holders, MAX_CELLS, size } from './cluster';

/** A longer loop is taken to join any two cells of the surface that parity allows. */
declare const LONGEST_FOLLOWED_LOOP: i32;
/** More than all the cells within that many steps of a cluster. */
const MOST_REACHED: i32 = 40000;

const LINKS = memory.data((LONGEST_FOLLOWED_LOOP + 3) * MAX_CELLS * 8, 8);
/** By parity of the cell. Without parity, all are in the first. */
export const cellsOfParity = changetype<Table<u64>>(memory.data(2 * 8));
/** The cells with at least 0, 1 and 2 neighbours outside. */
export const exposed = changetype<Table<u64>>(memory.data(3 * 8));

// The cells that walks have reached, each with the cells that they can have started from.
const reachedCells = changetype<Table<i32>>(memory.data(2 * MOST_REACHED * 4));
const reachedFrom = changetype<Table<u64>>(memory.data(2 * MOST_REACHED * 8));
const slots = changetype<Table<u16>>(memory.data(BOX_CELLS * 2));
let followed = 0;
let reached = 0;

// @inline
export function parityOf(residueOrCell: i32): i32 {
  return HAS_TRIANGLES ? 0 : residueOrCell & 1;
}

// @inline
function tableOf(bonds: i32): Table<u64> {
  return changetype<Table<u64>>(LINKS + bonds * MAX_CELLS * 8);
}

/** Call for each new cluster. */
export function surveyCluster(): void {
  cellsOfParity[0] = cellsOfParity[1] = exposed[0] = exposed[1] = exposed[2] = 0;
  for (let index = 0; index < size; index++) {
    cellsOfParity[parityOf(cells[index])] |= bit(index);
    const outside = NEIGHBOURS - i32(popcnt(adjacent[index]));
    for (let least = 0; least <= min(outside, 2); least++) exposed[least] |= bit(index);
    reachedCells[index] = cells[index];
    reachedFrom[index] = bit(index);
  }
  followed = 0;
  reached = size;
}

function followOneMore(): void {
  const from = (followed & 1) * MOST_REACHED;
  const to = MOST_REACHED - from;
  const links = tableOf(++followed);
  memory.fill(links.address, 0, MAX_CELLS * 8);
  let count = 0;
  for (let at = from; at < from + reached; at++) {
    for (let d = 0; d < NEIGHBOURS; d++) {
      const cell = reachedCells[at] + i32(steps[d]);
      const index = i32(holders[cell]) - 1;
      if (index >= 0) {
        links[index] |= reachedFrom[at] & ~bit(index);
      } else if (slots[cell] != 0) {
        reachedFrom[to + slots[cell] - 1] |= reachedFrom[at];
      } else {
        reachedCells[to + count] = cell;
        reachedFrom[to + count] = reachedFrom[at];
        slots[cell] = u16(++count);
      }
    }
  }
  for (let at = to; at < to + count; at++) slots[reachedCells[at]] = 0;
  spend(reached * NEIGHBOURS);
  reached = count;
}

/** Per cell, those that are so many bonds away. Only the cluster may be in the box. */
export function linksOf(bonds: i32): Table<u64> {
  if (bonds <= LONGEST_FOLLOWED_LOOP) {
    while (followed < bonds) followOneMore();
    return tableOf(bonds);
  }
  const links = tableOf(LONGEST_FOLLOWED_LOOP + 1 + (bonds & 1));
  for (let index = 0; index < size; index++) {
    links[index] = exposed[1] & cellsOfParity[parityOf(cells[index] + bonds)];
  }
  return links;
}
