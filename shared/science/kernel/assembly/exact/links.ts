// Links say which two cells of the cluster can be joined by a loop of a given number of bonds that
// runs outside the cluster. The walks followed here may cross themselves, so no real loop is
// missed.

import { spend } from '../effort';
import { BOX_CELLS, steps } from '../geometry';
import { Table } from '../table';
import { HAS_TRIANGLES, NEIGHBOURS } from '../variant';
import { adjacent, bit, cells, holders, MAX_CELLS, size } from './cluster';

/** A longer loop is assumed to join any two cells of the surface that parity allows. */
declare const LONGEST_FOLLOWED_LOOP: i32;
/** More than the number of cells within LONGEST_FOLLOWED_LOOP steps of any cluster. */
const MOST_REACHED: i32 = 40000;

const LINKS = memory.data((LONGEST_FOLLOWED_LOOP + 3) * MAX_CELLS * 8, 8);
/** The cluster's even cells and its odd cells. On a lattice with triangles, all count as even. */
export const cellsOfParity = changetype<Table<u64>>(memory.data(2 * 8));
/** The cells with at least 0, 1 and 2 neighbours outside. */
export const exposed = changetype<Table<u64>>(memory.data(3 * 8));

// The cells that the walks have reached, each with the set of cluster cells where such a walk can
// start.
const reachedCells = changetype<Table<i32>>(memory.data(2 * MOST_REACHED * 4));
const reachedFrom = changetype<Table<u64>>(memory.data(2 * MOST_REACHED * 8));
const slots = changetype<Table<u16>>(memory.data(BOX_CELLS * 2));
let bondsFollowed = 0;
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
  bondsFollowed = 0;
  reached = size;
}

/** Lengthens every walk by one bond, and fills the links for the new length. */
function followOneMore(): void {
  const from = (bondsFollowed & 1) * MOST_REACHED;
  const to = MOST_REACHED - from;
  const links = tableOf(++bondsFollowed);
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

/**
 * Per cell, the set of cells that a loop of `bonds` bonds can reach. Only the cluster may be in the
 * box.
 */
export function linksOf(bonds: i32): Table<u64> {
  if (bonds <= LONGEST_FOLLOWED_LOOP) {
    while (bondsFollowed < bonds) followOneMore();
    return tableOf(bonds);
  }
  const links = tableOf(LONGEST_FOLLOWED_LOOP + 1 + (bonds & 1));
  for (let index = 0; index < size; index++) {
    links[index] = exposed[1] & cellsOfParity[parityOf(cells[index] + bonds)];
  }
  return links;
}
