// Saves and restores the core, the route and the rounded prices, so that threading can go on in the
// next interval. The route's directions go in `bonds`, and the rest in 32-bit words:
//
//     | the route's first cell | each core cell | other cells that have a price |

import { bonds, length } from '../chain';
import { BOX_CELLS } from '../geometry';
import { isWall } from '../grid';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { addToCore, Cell, clearCore, coreCells, coreSize, isCore, neighbour } from './core';
import { stateAt, openRegion, region, regionSize, reprice } from './market';
import { hydrophobicCount } from './pattern';
import { placeRoute, route, writeBonds } from './route';

const WORDS_PER_RESIDUE: i32 = 4;
export const snapshot = changetype<Table<i32>>(memory.data(WORDS_PER_RESIDUE * MAX_RESIDUES * 4));

// From its low bits up, a word holds a cell, its crowding and its signed demand.
const CELL_BITS: i32 = 20;
const PRICE_BITS: i32 = 6;
const CELL_MASK: i32 = (1 << CELL_BITS) - 1;
const PRICE_MASK: i32 = (1 << PRICE_BITS) - 1;
const PRICE_UNIT: f32 = 0.5;

function rounded(price: f32, least: i32): i32 {
  return max(least, min(least + PRICE_MASK, i32(nearest(price / PRICE_UNIT))));
}

function wordOf(cell: Cell): i32 {
  const crowding = rounded(stateAt(cell).crowding, 0);
  const demand = rounded(stateAt(cell).demand, -(1 << (PRICE_BITS - 1)));
  return cell | (crowding << CELL_BITS) | (demand << (CELL_BITS + PRICE_BITS));
}

/** Fills `snapshot` and `bonds`, and returns the number of words. */
export function saveThreading(): i32 {
  let words = 0;
  snapshot[words++] = route[0];
  for (let k = 0; k < coreSize; k++) snapshot[words++] = wordOf(coreCells[k]);
  for (let k = 0; k < regionSize && words < WORDS_PER_RESIDUE * length; k++) {
    const cell = region[k];
    if (!isCore(cell) && wordOf(cell) != cell) snapshot[words++] = wordOf(cell);
  }
  writeBonds();
  return words;
}

function isInside(cell: Cell): bool {
  return u32(cell) < u32(BOX_CELLS) && !isWall(cell);
}

function restoreRoute(): bool {
  route[0] = snapshot[0];
  for (let i = 0; i < length - 1; i++) {
    if (!isInside(route[i]) || i32(bonds[i]) >= NEIGHBOURS) return false;
    route[i + 1] = neighbour(route[i], bonds[i]);
  }
  return isInside(route[length - 1]);
}

/** Returns false if the snapshot is malformed. It may come unchecked from another machine. */
export function restoreThreading(words: i32): bool {
  if (words <= hydrophobicCount || !restoreRoute()) return false;
  clearCore();
  for (let k = 1; k <= hydrophobicCount; k++) {
    const cell = snapshot[k] & CELL_MASK;
    if (!isInside(cell) || isCore(cell)) return false;
    addToCore(cell);
  }
  openRegion();
  placeRoute();
  for (let k = 1; k < words; k++) {
    const cell = snapshot[k] & CELL_MASK;
    if (!isInside(cell) || stateAt(cell).shell == 0) continue;
    stateAt(cell).crowding = f32((snapshot[k] >> CELL_BITS) & PRICE_MASK) * PRICE_UNIT;
    stateAt(cell).demand = f32(snapshot[k] >> (CELL_BITS + PRICE_BITS)) * PRICE_UNIT;
    reprice(cell);
  }
  return true;
}
