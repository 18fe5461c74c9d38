// Detects cores that the sequence cannot fill, by counting cells and residues. An H that is bonded
// to a P needs a cell on the core's surface. The P of an HPH needs a niche: a cell outside the core
// that touches two core cells.

import { length } from '../chain';
import { BOX_CELLS } from '../geometry';
import { Table } from '../table';
import { HAS_TRIANGLES, NEIGHBOURS } from '../variant';
import { countHydrophobics, isHydrophobic, isPolar, parityOf } from './pattern';

/** A cell's standing is its number of core neighbours, plus IN_CORE if the cell is in the core. */
export const IN_CORE: i32 = 16;
const STANDINGS: i32 = 2 * IN_CORE;
const PARITIES: i32 = HAS_TRIANGLES ? 1 : 2;

/** How many cells have each standing, by parity. The count for standing 0 means nothing. */
const cellCounts = changetype<Table<i32>>(memory.data(2 * STANDINGS * 4));

/**
 * A core cell with just one neighbour outside the core is a dependent of that neighbour, which is
 * its opening. A P on the opening has only this many bonds, so any further dependents count as
 * buried.
 */
const BONDS: i32 = 2;
/** Per opening, its number of dependents. */
const dependents = changetype<Table<u8>>(memory.data(BOX_CELLS));
/** By parity, the dependents that count as buried. */
const shutOut = changetype<Table<i32>>(memory.data(2 * 4));

// Counts of residues, by parity. `buriable`: an H bonded to no P. `halfBuriable`: an H bonded to at
// most one P. `lonePolar`: the P of an HPH.
const buriable = changetype<Table<i32>>(memory.data(2 * 4));
const halfBuriable = changetype<Table<i32>>(memory.data(2 * 4));
const lonePolar = changetype<Table<i32>>(memory.data(2 * 4));

/** Counts the residues that `shortfall` needs. Call it after the host has filled `hydrophobic`. */
export function surveySequence(): void {
  countHydrophobics();
  for (let parity = 0; parity < 2; parity++) {
    buriable[parity] = halfBuriable[parity] = lonePolar[parity] = 0;
  }
  for (let i = 0; i < length; i++) {
    const parity = parityOf(i);
    const polarBonds = i32(isPolar(i - 1)) + i32(isPolar(i + 1));
    if (isHydrophobic(i)) {
      buriable[parity] += i32(polarBonds == 0);
      halfBuriable[parity] += i32(polarBonds <= 1);
    } else {
      lonePolar[parity] += i32(polarBonds == 0 && i > 0 && i < length - 1);
    }
  }
}

// @inline
export function recountStanding(cell: i32, before: i32, after: i32): void {
  const row = parityOf(cell) * STANDINGS;
  cellCounts[row + before]--;
  cellCounts[row + after]++;
}

// @inline
function cellsWith(parity: i32, standing: i32): i32 {
  return cellCounts[parity * STANDINGS + standing];
}

/** Counts (+1) or forgets (−1) a core cell whose only way out of the core is through `opening`. */
// @inline
export function countDependent(opening: i32, sign: i32): void {
  const before: i32 = dependents[opening];
  dependents[opening] = u8(before + sign);
  shutOut[parityOf(opening + 1)] += max(0, before + sign - BONDS) - max(0, before - BONDS);
}

/**
 * About how many residues could find no suitable cell in or beside the core. Zero does not prove
 * that the chain can fill the core. `slack` lowers the number of buried cells that are allowed.
 */
export function shortfall(slack: i32): i32 {
  let missing = 0;
  for (let parity = 0; parity < PARITIES; parity++) {
    const buried = cellsWith(parity, IN_CORE + NEIGHBOURS);
    missing += max(0, buried + shutOut[parity] - max(0, buriable[parity] - slack));
    missing += max(0, buried + cellsWith(parity, IN_CORE + NEIGHBOURS - 1) - halfBuriable[parity]);
    if (HAS_TRIANGLES) continue;
    let niches = 0;
    for (let sides = 2; sides <= NEIGHBOURS; sides++) niches += cellsWith(parity, sides);
    missing += max(0, lonePolar[parity] - niches);
  }
  return missing;
}
