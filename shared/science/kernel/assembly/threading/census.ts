// Counting arguments that rule a core out before any threading: an H bonded to a P needs a site on
// the surface, and the P of an HPH needs a niche that touches the core twice.

import { length } from '../chain';
import { BOX_CELLS } from '../geometry';
import { Table } from '../table';
import { HAS_TRIANGLES, NEIGHBOURS } from '../variant';
import { countHydrophobics, isHydrophobic, isPolar, parityOf } from './pattern';

/** Per cell, a standing is the number of core cells beside it, plus IN_CORE if it is one itself. */
export const IN_CORE: i32 = 16;
const STANDINGS: i32 = 2 * IN_CORE;
const PARITIES: i32 = HAS_TRIANGLES ? 1 : 2;

/** How many cells have each standing, by parity. The count for standing 0 means nothing. */
const cellCounts = changetype<Table<i32>>(memory.data(2 * STANDINGS * 4));

/** The P on an opening has two bonds, so further cells that depend on it are as good as buried. */
const BONDS: i32 = 2;
const dependents = changetype<Table<u8>>(memory.data(BOX_CELLS));
const shutOut = changetype<Table<i32>>(memory.data(2 * 4));

// By parity: H residues bonded to no P, those bonded to at most one, and lone P residues.
const buriable = changetype<Table<i32>>(memory.data(2 * 4));
const halfBuriable = changetype<Table<i32>>(memory.data(2 * 4));
const lonePolar = changetype<Table<i32>>(memory.data(2 * 4));

/** Call once the host has marked the H residues. */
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
export function tally(cell: i32, before: i32, after: i32): void {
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
export function tallyDependent(opening: i32, sign: i32): void {
  const before: i32 = dependents[opening];
  dependents[opening] = u8(before + sign);
  shutOut[parityOf(opening + 1)] += max(0, before + sign - BONDS) - max(0, before - BONDS);
}

/** Zero unless the chain cannot possibly fill the core; then about how many residues lack a site. */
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
