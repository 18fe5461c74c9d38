// Metropolis moves at one temperature.

import { countEvaluation, spend, stepsSpent } from './effort';
import { acceptMove } from './lowest';
import { applyMove, BLOCKED, undoMove } from './moves/plan';
import { planRandomPull } from './moves/pull';
import { regrow, regrowthChange } from './moves/regrow';
import { randomAllowance } from './random';

/** Regrowth picks sites as if this much colder; the Metropolis rule then has the last word. */
declare const REGROWTH_GREED: f32;

// @inline
function judge(moved: i32, change: i64, temperature: f32): void {
  countEvaluation();
  if (change > 0 && f32(change) >= temperature * randomAllowance()) undoMove(moved, moved);
  else acceptMove(moved, change);
}

// @inline
function attempt(planned: i32, temperature: f32): void {
  spend(1 + planned);
  if (planned != BLOCKED) judge(planned, applyMove(planned), temperature);
}

export function temperByPulls(steps: i32, temperature: f32): void {
  const end = stepsSpent() + steps;
  while (stepsSpent() < end) attempt(planRandomPull(), temperature);
}

export function temperByRegrowth(steps: i32, temperature: f32): void {
  const end = stepsSpent() + steps;
  while (stepsSpent() < end) {
    spend(1);
    const moved = regrow(REGROWTH_GREED / temperature);
    if (moved != BLOCKED) judge(moved, regrowthChange, temperature);
  }
}
