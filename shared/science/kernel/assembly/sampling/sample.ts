// Multicanonical sampling: a conformation is visited in proportion to exp(−weight of its level). Every
// move is in detailed balance by itself, and which is tried never depends on the conformation.

import { energy, length, sites } from '../chain';
import { countEvaluation, spend, stepsSpent } from '../effort';
import { directionOf, stepVectors } from '../geometry';
import { acceptMove } from '../lowest';
import { applyMove, BLOCKED, undoMove } from '../moves/plan';
import { regrowOnTrial, regrowthChange, retrace } from '../moves/regrow';
import { randomFraction } from '../random';
import { Table } from '../table';
import { addToLevel, levelOf, MAX_LEVELS, placeOfGround } from '../tallies';
import { planPivot, planRebridging } from './long-moves';
import { planSlide } from './slide';

/** Filled by the host, by level. */
const weights = changetype<Table<f64>>(memory.data(MAX_LEVELS * 8));
/** Filled by the host: the slides, regrowths, rebridgings and pivots between two samples. */
const mix = changetype<Table<i32>>(memory.data(4 * 4));

/** Proposals are counted up to this many levels away. */
const REACH: i32 = 4;
/** The entries of one level's row of `proposals`. */
const SPAN: i32 = 2 * REACH + 1;
/** For each level and each distance from it, how many proposed moves flat weights would accept. */
const proposals = changetype<Table<f64>>(memory.data(MAX_LEVELS * SPAN * 8));

/** For each level, how often the chain has come down to it, or past it, from the commonest level. */
const arrivals = changetype<Table<i32>>(memory.data(MAX_LEVELS * 4));

let isLearning = false;
let level = 0;

function countProposal(next: i32, odds: f64): void {
  const distance = max(next, placeOfGround()) - max(level, placeOfGround());
  if (abs(distance) <= REACH) proposals[SPAN * level + REACH + distance] += min<f64>(odds, 1);
}

// @inline
function isAccepted(change: i64, odds: f64): bool {
  countEvaluation();
  const next = levelOf(energy + change);
  if (next != level) {
    if (isLearning) countProposal(next, odds);
    odds *= Mathf.exp(f32(min<f64>(weights[level] - weights[next], 80)));
  }
  if (odds < 1 && randomFraction() >= odds) return false;
  level = next;
  return true;
}

// @inline
function attempt(planned: i32): void {
  spend(1 + planned);
  if (planned == BLOCKED) return;
  const change = applyMove(planned);
  if (isAccepted(change, 1)) acceptMove(planned, change);
  else undoMove(planned, planned);
}

function attemptRegrowth(coldness: f32, longest: i32): void {
  spend(1);
  const size = regrowOnTrial(coldness, longest);
  if (size != BLOCKED && isAccepted(regrowthChange, retrace(size, coldness))) {
    acceptMove(size, applyMove(size));
  }
}

function takeSample(): void {
  spend(length / 4);
  let place = i32x4.splat(0);
  let sum = place;
  let squares: i64 = 0;
  let squaredDistance = 0;
  for (let residue = 1; residue < length; residue++) {
    place = i32x4.add(
      place,
      v128.load(stepVectors.address + 12 * directionOf(sites[residue - 1], sites[residue])),
    );
    sum = i32x4.add(sum, place);
    const parts = i32x4.mul(place, place);
    squaredDistance =
      i32x4.extract_lane(parts, 0) + i32x4.extract_lane(parts, 1) + i32x4.extract_lane(parts, 2);
    squares += squaredDistance;
  }
  const x = i64(i32x4.extract_lane(sum, 0));
  const y = i64(i32x4.extract_lane(sum, 1));
  const z = i64(i32x4.extract_lane(sum, 2));
  addToLevel(level, energy, length * squares - x * x - y * y - z * z, squaredDistance, 1);
}

/**
 * Samples for about `steps`, and adds `gain` to a level's weight at each sample (Wang–Landau).
 * `coldness` and `longest` tune regrowth. `top` is the commonest level. `reached` is the lowest
 * level that the chain has reached since it was last at `top` or above, or 0 if it never was.
 * Returns the new value of `reached`.
 */
export function sample(
  steps: i32,
  gain: f64,
  coldness: f32,
  longest: i32,
  top: i32,
  reached: i32,
): i32 {
  level = levelOf(energy);
  isLearning = gain > 0;
  memory.fill(arrivals.address, 0, MAX_LEVELS * 4);
  if (isLearning) memory.fill(proposals.address, 0, MAX_LEVELS * SPAN * 8);
  for (const end = stepsSpent() + steps; stepsSpent() < end;) {
    for (let move = mix[0]; move > 0; move--) attempt(planSlide());
    for (let move = mix[1]; move > 0; move--) attemptRegrowth(coldness, longest);
    for (let move = mix[2]; move > 0; move--) attempt(planRebridging());
    for (let move = mix[3]; move > 0; move--) attempt(planPivot());
    takeSample();
    weights[level] += gain;
    if (level >= top) reached = top + 1;
    for (; reached > level; reached--) arrivals[reached - 1] += 1;
  }
  return reached;
}

export function arrivalsAddress(): usize {
  return arrivals.address;
}

export function weightsAddress(): usize {
  return weights.address;
}

export function proposalsAddress(): usize {
  return proposals.address;
}

export function mixAddress(): usize {
  return mix.address;
}
