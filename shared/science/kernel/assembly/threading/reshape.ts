// Lets the core give way to the chain: cells that stay empty move to where H residues want to be.

import { countEvaluation, spend } from '../effort';
import { pick, randomAllowance, randomBits } from '../random';
import { NEIGHBOURS } from '../variant';
import { shortfall } from './census';
import {
  Cell,
  coreCells,
  coreContacts,
  coreNeighbours,
  coreSize,
  isCore,
  moveCoreCell,
  neighbour,
} from './core';
import { LIKELY_SHORTFALL_DROP, randomCellBesideCore, STEPS_PER_CORE_MOVE } from './core-search';
import { stateAt, reprice } from './market';
import { parityOf } from './pattern';

// The gain from a core cell that holds an H, from one that holds only P, and per unit of demand.
declare const HOLDS_H: f32;
declare const HOLDS_P: f32;
declare const PER_DEMAND: f32;
// The gain per contact of the core, and the costs per contact below the goal and per shortfall.
declare const PER_CONTACT: f32;
declare const PER_CONTACT_BELOW_GOAL: f32;
declare const PER_SHORTFALL: f32;

declare const JUMP_TEMPERATURE: f32;
/**
 * The share of their demand that both cells keep after a jump. The full demand would drive the core
 * cell straight back.
 */
const DEMAND_KEPT: f32 = 0.12;

/** How much the chain would gain from having this cell in the core. */
// @inline
function appeal(cell: Cell): f32 {
  const state = stateAt(cell);
  const presence = state.hydrophobics > 0 ? HOLDS_H : state.occupants > 0 ? HOLDS_P : 0;
  return presence + PER_DEMAND * state.demand;
}

// @inline
function contactCost(contacts: i32, goal: i32): f32 {
  return PER_CONTACT_BELOW_GOAL * f32(max(0, goal - contacts)) - PER_CONTACT * f32(contacts);
}

function repriceAround(cell: Cell): void {
  stateAt(cell).demand *= DEMAND_KEPT;
  reprice(cell);
  for (let d = 0; d < NEIGHBOURS; d++) {
    if (stateAt(neighbour(cell, d)).shell != 0) reprice(neighbour(cell, d));
  }
}

/** Tries `moves` jumps of a core cell, keeping the core at or near `goal` contacts. */
export function reshapeCore(moves: i32, goal: i32): void {
  let missing = shortfall(0);
  for (let move = 0; move < moves; move++) {
    const bits = randomBits();
    const to = randomCellBesideCore(bits);
    const index = pick(bits >> 40, coreSize);
    const from = coreCells[index];
    // One branch for all three tests, since the processor can predict none of them.
    if (i32(isCore(to)) | i32(stateAt(to).shell == 0) | parityOf(from ^ to)) continue;
    countEvaluation();
    const allowance =
      JUMP_TEMPERATURE * randomAllowance() +
      appeal(to) -
      appeal(from) +
      contactCost(coreContacts, goal);
    const bestCase = contactCost(coreContacts - coreNeighbours(from) + coreNeighbours(to), goal);
    if (bestCase - PER_SHORTFALL * f32(min(missing, LIKELY_SHORTFALL_DROP)) > allowance) continue;
    spend(STEPS_PER_CORE_MOVE);
    moveCoreCell(index, to);
    const nowMissing = shortfall(0);
    if (contactCost(coreContacts, goal) + PER_SHORTFALL * f32(nowMissing - missing) > allowance) {
      moveCoreCell(index, from);
      continue;
    }
    missing = nowMissing;
    repriceAround(from);
    repriceAround(to);
  }
  spend(moves / 2);
}
