// Lists the candidates for the next residue. All prefixes use one grid: going from a prefix to the
// next lifts and places only the residues in which the two differ.
//
// A prefix's score is the energy of its contacts, less the value of the faces that those contacts
// cover. Among prefixes of one length, that amounts to valuing the faces that are still open. The grid
// wraps around and the matrix is rounded, so the host must score a grown fold again.

import { length } from '../chain';
import { countEvaluations } from '../effort';
import { offsetOf, steps, stepSign } from '../geometry';
import { WRAPPED_CELLS } from '../grid';
import { randomBits } from '../random';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import {
  BOND_BITS,
  candidateAt,
  copyBonds,
  depth,
  ownBonds,
  path,
  prefixCount,
  scores,
  tails,
} from './beam';

const ROW_LENGTH: i32 = 32;
/** Filled by the host: 32 rows of 32 contact energies, as 16-bit numbers. Row and column 0 are unused. */
export const MATRIX = memory.data(ROW_LENGTH * ROW_LENGTH * 2);
/** Filled by the host: per residue, its row in MATRIX. */
export const rows = changetype<Table<u8>>(memory.data(MAX_RESIDUES));
/** Filled by the host: per row, what an open face of such a residue is expected to gain later. */
export const faceValues = changetype<Table<i16>>(memory.data(ROW_LENGTH * 2));

/** The score of a prefix that is not to be extended. */
export const DROPPED: i32 = i32.MAX_VALUE;
/** Over this many last residues, open faces lose their value, since little is left to cover them. */
const FADING_RESIDUES: i32 = 40;
/** The low bits of a sum of `gains` count the free neighbours. The bits above hold the score. */
const FREE_BITS: i32 = 4;
/** Two candidates end alike if they end on the same site and share this many last bonds. */
declare const BONDS_OF_AN_ENDING: i32;
const BITS_PER_BOND: i32 = 32 - clz(NEIGHBOURS - 1);
const QUANTILES: i32 = 1024;

/** Per site, the row of the residue on it, or 0. */
const grid = changetype<Table<u8>>(memory.data(WRAPPED_CELLS));
const sites = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
/** Per residue, the bonds that lead to it, the latest in the lowest bits. */
const histories = changetype<Table<u64>>(memory.data(MAX_RESIDUES * 8));
/** By the row of a neighbour, what touching it adds to the score. See FREE_BITS for the format. */
const gains = changetype<Table<i32>>(memory.data(ROW_LENGTH * 4));
const freeBonds = changetype<Table<i32>>(memory.data((NEIGHBOURS + 1) * 4));
/** The quantiles of Gumbel noise, times QUANTILES. */
const gumbels = changetype<Table<i32>>(memory.data(QUANTILES * 4));

/** The number of residues on the grid. */
let placed: i32 = 0;
/** How many first bonds all the prefixes shared in the latest `listCandidates`. */
export let commonBonds: i32 = 0;

/** The lowest rank among the candidates of the latest `listCandidates`. */
export let lowestRank: i32 = 0;

/** Empties the grid. The first call also fills the table of noise. */
export function clearGrid(): void {
  while (placed > 0) grid[sites[--placed]] = 0;
  if (gumbels[0] != 0) return;
  for (let k = 0; k < QUANTILES; k++) {
    gumbels[k] = i32(Math.log(-Math.log((f64(k) + 0.5) / QUANTILES)) * QUANTILES);
  }
}

function tabulateGains(residue: i32): void {
  const row: i32 = rows[residue];
  const fading = min(FADING_RESIDUES, length - 1 - residue);
  gains[0] = 1;
  for (let other = 1; other < ROW_LENGTH; other++) {
    const covered = ((i32(faceValues[row]) + faceValues[other]) * fading) / FADING_RESIDUES;
    gains[other] = (i32(load<i16>(2 * (row * ROW_LENGTH + other), MATRIX)) - covered) << FREE_BITS;
  }
}

// @inline
function siteAfter(site: i32, residue: i32, bond: i32): i32 {
  return (site + stepSign(residue) * i32(steps[bond])) & (WRAPPED_CELLS - 1);
}

// @inline
function rowTowards(site: i32, sign: i32, bond: i32): i32 {
  return grid[(site + sign * offsetOf(bond)) & (WRAPPED_CELLS - 1)];
}

/** The sum of `gains` from the neighbours in directions `first` and `first + 1`. */
// @inline
function gainsTowards(site: i32, sign: i32, first: i32): i32 {
  if (first >= NEIGHBOURS) return 0;
  return gains[rowTowards(site, sign, first)] + gains[rowTowards(site, sign, first + 1)];
}

// @inline
function gainsAround(site: i32, sign: i32): i32 {
  const some = gainsTowards(site, sign, 0) + gainsTowards(site, sign, 2);
  const more = gainsTowards(site, sign, 4) + gainsTowards(site, sign, 6);
  return some + more + gainsTowards(site, sign, 8) + gainsTowards(site, sign, 10);
}

/**
 * Adds directions `first` and `first + 1` to `freeBonds`, if free. Returns the list's new length.
 */
// @inline
function listFree(site: i32, sign: i32, first: i32, count: i32): i32 {
  if (first >= NEIGHBOURS) return count;
  freeBonds[count] = first;
  count += i32(rowTowards(site, sign, first) == 0);
  freeBonds[count] = first + 1;
  return count + i32(rowTowards(site, sign, first + 1) == 0);
}

/**
 * Lists the candidates of every prefix, and returns their number. `noise` is the scale of the
 * Gumbel noise in their ranks. A prefix's last residue stays off the grid, so that its bond to the
 * next residue does not count as a contact.
 */
export function listCandidates(noise: i32): i32 {
  const end = depth;
  const sign = stepSign(end);
  // Every residue but the last needs a way onward. The site that it comes from also counts as free,
  // hence 2.
  const leastFree = end + 2 < length ? 2 : 0;
  const endingMask = ~u64(0) >> (64 - BITS_PER_BOND * BONDS_OF_AN_ENDING);
  tabulateGains(end + 1);
  let random = randomBits();
  let onGrid = placed;
  let common = end;
  let lowest = i32.MAX_VALUE;
  let count = 0;
  for (let prefix = 0, read = tails; prefix < prefixCount; prefix++) {
    // 1. Take the residues that this prefix does not share off the grid.
    const own: i32 = ownBonds[prefix];
    copyBonds(path.address + end - own, read, own);
    read += own;
    if (prefix > 0) common = min(common, end - own);
    while (onGrid > end - own + 1) grid[sites[--onGrid]] = 0;
    const score = scores[prefix];
    if (score == DROPPED) continue;

    // 2. Put the prefix's own residues on the grid.
    if (onGrid == 0) grid[(sites[onGrid++] = 0)] = rows[0];
    let site = sites[onGrid - 1];
    let history = histories[onGrid - 1];
    for (; ; onGrid++) {
      const bond: i32 = path[onGrid - 1];
      site = siteAfter(site, onGrid - 1, bond);
      history = (history << BITS_PER_BOND) | bond;
      if (onGrid == end) break;
      grid[(sites[onGrid] = site)] = rows[onGrid];
      histories[onGrid] = history;
    }

    // 3. Try the next residue on each free site beside the prefix's end.
    let free = listFree(site, sign, 2, listFree(site, sign, 0, 0));
    free = listFree(site, sign, 6, listFree(site, sign, 4, free));
    free = listFree(site, sign, 10, listFree(site, sign, 8, free));
    for (let k = 0; k < free; k++) {
      const bond = freeBonds[k];
      const next = siteAfter(site, end, bond);
      const sum = gainsAround(next, stepSign(end + 1));
      const ending = (((history << BITS_PER_BOND) | bond) & endingMask) ^ (u64(next) << 42);
      // The constants are Knuth's, for MMIX.
      random = random * 6364136223846793005 + 1442695040888963407;
      const candidate = candidateAt(count);
      candidate.origin = (prefix << BOND_BITS) | bond;
      candidate.score = score + (sum >> FREE_BITS);
      candidate.rank = candidate.score + ((gumbels[i32(random >> 54)] * noise) >> 10);
      candidate.ending = u32((ending * 0x9e3779b97f4a7c15) >> 32);
      const isOpen = (sum & ((1 << FREE_BITS) - 1)) >= leastFree;
      lowest = min(lowest, select(candidate.rank, i32.MAX_VALUE, isOpen));
      count += i32(isOpen);
    }
  }
  placed = onGrid;
  lowestRank = lowest;
  commonBonds = common;
  countEvaluations(count);
  return count;
}
