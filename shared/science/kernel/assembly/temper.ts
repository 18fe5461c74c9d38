// Tempering: Metropolis moves on the loaded chain, at a temperature that the host chooses. Each
// loop repeats this until its steps are spent:
//
//   make a random move ---> Metropolis rule --+--> keep it (lowest.ts)
//   (moves/pull.ts or                         +--> undo it (moves/plan.ts)
//    moves/regrow.ts)

import { countEvaluation, spend, stepsSpent } from './effort';
import { acceptMove } from './lowest';
import { applyMove, BLOCKED, undoMove } from './moves/plan';
import { planRandomPull } from './moves/pull';
import { regrow, regrowthChange } from './moves/regrow';
import { randomAllowance } from './random';

/**
 * Regrowth picks its sites as if it were this many times colder. The Metropolis rule then judges
 * the whole move at the true temperature.
 */
declare const REGROWTH_GREED: f32;

// @inline
function acceptOrUndo(moved: i32, change: i64, temperature: f32): void {
  countEvaluation();
  if (change > 0 && f32(change) >= temperature * randomAllowance()) undoMove(moved, moved);
  else acceptMove(moved, change);
}

// @inline
function attempt(planned: i32, temperature: f32): void {
  spend(1 + planned);
  if (planned != BLOCKED) acceptOrUndo(planned, applyMove(planned), temperature);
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
    if (moved != BLOCKED) acceptOrUndo(moved, regrowthChange, temperature);
  }
}
