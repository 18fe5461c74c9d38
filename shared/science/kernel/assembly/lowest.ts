// The lowest conformation that the chain has passed through since `forgetLowest`.

import { addEnergy, energy, length, sites, writeBonds } from './chain';
import { directionOf, Site } from './geometry';
import { candidate, meet, meetingBar } from './met';
import { movers, origins } from './moves/plan';
import { Table } from './table';
import { MAX_RESIDUES } from './variant';

const lowestSites = changetype<Table<Site>>(memory.data(MAX_RESIDUES * 8));
let lowest: i64 = 0;
/**
 * True while the chain itself is the lowest, and `lowestSites` is stale. The copy is put off until
 * a move goes uphill, so a long descent costs only one copy.
 */
let isChainLowest = true;

export function forgetLowest(): void {
  lowest = energy;
  isChainLowest = true;
}

function copyChainBeforeMove(moved: i32): void {
  memory.copy(lowestSites.address, sites.address, length * sizeof<Site>());
  for (let k = 0; k < moved; k++) lowestSites[movers[k]] = origins[k];
  isChainLowest = false;
}

function meetChain(): void {
  for (let i = 1; i < length; i++) candidate[i - 1] = u8(directionOf(sites[i - 1], sites[i]));
  meet(energy);
}

/** Keeps the move that has just been made. */
// @inline
export function acceptMove(moved: i32, change: i64): void {
  if (isChainLowest && change > 0) copyChainBeforeMove(moved);
  addEnergy(change);
  if (energy < lowest) forgetLowest();
  if (energy < meetingBar) meetChain();
}

export function lowestEnergy(): f64 {
  return f64(lowest);
}

export function storeLowest(): void {
  writeBonds(isChainLowest ? sites : lowestSites);
}
