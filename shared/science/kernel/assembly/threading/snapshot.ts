// Carries a threading across a barrier: core, route and prices, the prices rounded.
//
// Words: the route's first cell; the core's cells; other cells with a price.
// The route's directions go in `bonds`.

import { bonds, length } from '../chain';
import { BOX_CELLS } from '../geometry';
import { isWall } from '../grid';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { addToCore, Cell, clearCore, coreCells, coreSize, isCore, neighbour } from './core';
import { lotAt, openMarket, region, regionSize, reprice } from './market';
import { hydrophobicCount } from './pattern';
import { enterRoute, route, writeRoute } from './route';

const WORDS_PER_RESIDUE: i32 = 4;
export const snapshot = changetype<Table<i32>>(memory.data(WORDS_PER_RESIDUE * MAX_RESIDUES * 4));

// A word is a cell, then its crowding, then its demand, which has a sign.
const CELL_BITS: i32 = 20;
const PRICE_BITS: i32 = 6;
const CELL_MASK: i32 = (1 << CELL_BITS) - 1;
const PRICE_MASK: i32 = (1 << PRICE_BITS) - 1;
const PRICE_UNIT: f32 = 0.5;

function rounded(price: f32, least: i32): i32 {
  return max(least, min(least + PRICE_MASK, i32(nearest(price / PRICE_UNIT))));
}

function wordOf(cell: Cell): i32 {
  const crowding = rounded(lotAt(cell).crowding, 0);
  const demand = rounded(lotAt(cell).demand, -(1 << (PRICE_BITS - 1)));
  return cell | (crowding << CELL_BITS) | (demand << (CELL_BITS + PRICE_BITS));
}

/** Returns the number of words. */
export function saveThreading(): i32 {
  let words = 0;
  snapshot[words++] = route[0];
  for (let k = 0; k < coreSize; k++) snapshot[words++] = wordOf(coreCells[k]);
  for (let k = 0; k < regionSize && words < WORDS_PER_RESIDUE * length; k++) {
    const cell = region[k];
    if (!isCore(cell) && wordOf(cell) != cell) snapshot[words++] = wordOf(cell);
  }
  writeRoute();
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

/** False if the words make no sense: they come from another machine, and nobody checks them. */
export function restoreThreading(words: i32): bool {
  if (words <= hydrophobicCount || !restoreRoute()) return false;
  clearCore();
  for (let k = 1; k <= hydrophobicCount; k++) {
    const cell = snapshot[k] & CELL_MASK;
    if (!isInside(cell) || isCore(cell)) return false;
    addToCore(cell);
  }
  openMarket();
  enterRoute();
  for (let k = 1; k < words; k++) {
    const cell = snapshot[k] & CELL_MASK;
    if (!isInside(cell) || lotAt(cell).shell == 0) continue;
    lotAt(cell).crowding = f32((snapshot[k] >> CELL_BITS) & PRICE_MASK) * PRICE_UNIT;
    lotAt(cell).demand = f32(snapshot[k] >> (CELL_BITS + PRICE_BITS)) * PRICE_UNIT;
    reprice(cell);
  }
  return true;
}
