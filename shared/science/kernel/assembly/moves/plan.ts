// A planned move: residue `movers[k]` is to go from `origins[k]` to `targets[k]`. A planner fills
// `movers` and `targets`, returns how many residues move, and leaves the chain untouched.
// `applyMove` then makes the move, and the caller either accepts it (../lowest.ts) or calls
// `undoMove`.

import { lift, place, put, sites } from '../chain';
import { Site } from '../geometry';
import { vacate } from '../grid';
import { Table } from '../table';
import { MAX_RESIDUES } from '../variant';

export const movers = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
export const origins = changetype<Table<Site>>(memory.data(MAX_RESIDUES * 8));
export const targets = changetype<Table<Site>>(memory.data(MAX_RESIDUES * 8));

/** What a planner returns, in place of its number of movers, when the move is impossible. */
export const BLOCKED: i32 = 0;

// @inline
export function plan(slot: i32, residue: i32, target: Site): void {
  movers[slot] = residue;
  targets[slot] = target;
}

/** Takes the first `count` movers off the grid and returns the change in energy. */
// @inline
export function liftMovers(count: i32): i64 {
  let change: i64 = 0;
  for (let k = 0; k < count; k++) {
    const residue = movers[k];
    origins[k] = sites[residue];
    change -= lift(residue);
  }
  return change;
}

/** Makes the move and returns the change in energy. */
// @inline
export function applyMove(count: i32): i64 {
  let change = liftMovers(count);
  for (let k = 0; k < count; k++) change += place(movers[k], targets[k]);
  return change;
}

/** Takes back a move of which `lifted` residues left their sites and `placed` reached new ones. */
// @inline
export function undoMove(lifted: i32, placed: i32): void {
  for (let k = 0; k < placed; k++) vacate(targets[k]);
  for (let k = 0; k < lifted; k++) put(movers[k], origins[k]);
}
