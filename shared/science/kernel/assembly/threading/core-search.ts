// Finds dense cores by annealing. The core's cells move as free particles, without the chain.

import { length } from '../chain';
import { countEvaluation, spend, stepsSpent } from '../effort';
import { CENTRE } from '../geometry';
import { isWall } from '../grid';
import { pick, randomAllowance, randomBelow, randomBits } from '../random';
import { NEIGHBOURS } from '../variant';
import { shortfall } from './census';
import {
  addToCore,
  Cell,
  clearCore,
  coreCells,
  coreNeighbours,
  coreSize,
  isCore,
  moveCoreCell,
  neighbour,
} from './core';
import { isHydrophobic, parityOf } from './pattern';

/**
 * The most that one move is assumed to reduce the shortfall. A move that would be rejected even
 * then is skipped without computing its shortfall.
 */
export const LIKELY_SHORTFALL_DROP: i32 = 2;
export const STEPS_PER_CORE_MOVE: i32 = NEIGHBOURS;
/**
 * The penalty for each unit of shortfall, in contacts. With a lower penalty, annealing would often
 * end on a core that cannot be filled.
 */
declare const CONTACTS_PER_SHORTFALL: f32;
const ACCRETION_TRIES: i32 = 24;

// @inline
export function randomCellBesideCore(bits: u64): Cell {
  return neighbour(coreCells[pick(bits, coreSize)], pick(bits >> 20, NEIGHBOURS));
}

/** Samples free cells of the given parity, and returns the cell with the most core neighbours. */
function findAccretionCell(parity: i32): Cell {
  let best: Cell = -1;
  let cell = i32(CENTRE);
  for (let tries = 0; tries < ACCRETION_TRIES || best < 0; tries++) {
    // A random walk finds a free cell even if none of that parity lies beside the core.
    const isWalking = coreSize == 0 || tries >= ACCRETION_TRIES;
    cell = isWalking
      ? neighbour(cell, randomBelow(NEIGHBOURS))
      : randomCellBesideCore(randomBits());
    if (isWall(cell)) cell = i32(CENTRE);
    if (isCore(cell) || parityOf(cell) != parity) continue;
    if (best < 0 || coreNeighbours(cell) > coreNeighbours(best)) best = cell;
  }
  return best;
}

/** Starts a new core as a rough ball. */
export function accreteCore(): void {
  clearCore();
  for (let i = 0; i < length; i++) if (isHydrophobic(i)) addToCore(findAccretionCell(parityOf(i)));
  spend((coreSize * ACCRETION_TRIES) / 2);
}

// @inline
function contactsLostByMoving(from: Cell, to: Cell): i32 {
  let lost = coreNeighbours(from) - coreNeighbours(to);
  for (let d = 0; d < NEIGHBOURS; d++) lost += i32(neighbour(from, d) == to);
  return lost;
}

/**
 * Anneals the core for about `steps`. Each move takes one core cell to another place on the
 * surface. `slack` asks for that many fewer buried cells than the sequence could fill.
 */
export function annealCore(steps: i32, temperature: f32, slack: i32): void {
  let missing = shortfall(slack);
  for (const end = stepsSpent() + steps; stepsSpent() < end;) {
    spend(1);
    const bits = randomBits();
    const to = randomCellBesideCore(bits);
    if (isCore(to)) continue;
    // Moves of buried cells are rejected, so draw two cells and try the less buried.
    let index = pick(bits >> 40, coreSize);
    const rival = randomBelow(coreSize);
    if (coreNeighbours(coreCells[rival]) < coreNeighbours(coreCells[index])) index = rival;
    const from = coreCells[index];
    if (parityOf(from) != parityOf(to)) continue;
    countEvaluation();
    const allowance = temperature * randomAllowance();
    const bestCase =
      f32(coreNeighbours(from) - coreNeighbours(to)) -
      CONTACTS_PER_SHORTFALL * f32(min(missing, LIKELY_SHORTFALL_DROP));
    if (bestCase > allowance || isWall(to)) continue;
    const lost = contactsLostByMoving(from, to);
    spend(STEPS_PER_CORE_MOVE);
    moveCoreCell(index, to);
    const nowMissing = shortfall(slack);
    if (f32(lost) + CONTACTS_PER_SHORTFALL * f32(nowMissing - missing) <= allowance) {
      missing = nowMissing;
    } else moveCoreCell(index, from);
  }
}
