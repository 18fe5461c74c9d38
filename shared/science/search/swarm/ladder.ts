// How long the next anneal, or the next pass of growth, should take. The lengths form a ladder,
// each rung longer than the one before. So a run that is stopped early still has a good fold, and
// the last rung ends with the run.
//
//   steps left:  |--------------------------------------------------------------------------|
//   lengths:     |-|--------|---------------------------------------------------------------|

/** Towards a known end, each length is about this many times the one before. */
const RATIO = 8;
/**
 * A length must be at least this many times the longest so far. A shorter one would gain too
 * little, and is skipped.
 */
const LEAST_GAIN = 1.5;
/** Work is stretched to end with the run if that takes less than this many times as long. */
const MOST_STRETCH = 2;

/**
 * Fits `steps` of planned work to the run's end: cut if the run ends sooner, stretched if it ends a
 * little later. `stepsLeft` is 0 if the end is unknown.
 */
export function fitted(steps: number, stepsLeft: number): number {
  return stepsLeft > 0 && stepsLeft < MOST_STRETCH * steps ? stepsLeft : steps;
}

/**
 * The next length, given the `longest` so far, which must be above 0, and an end that is
 * `stepsLeft` away.
 */
export function nextRung(longest: number, stepsLeft: number): number {
  let steps = stepsLeft;
  while (steps > LEAST_GAIN * RATIO * longest) steps /= RATIO;
  return Math.ceil(steps);
}

/**
 * Stretches or shortens a cycle to end with the run. The fraction of the cycle that is done stays
 * the same.
 */
export function fitCycle(
  cycle: { cycleSteps: number; doneSteps: number },
  stepsLeft: number,
): void {
  const rest = cycle.cycleSteps - cycle.doneSteps;
  if (rest <= 0) return;
  const fittedRest = Math.ceil(fitted(rest, stepsLeft));
  cycle.doneSteps = Math.round((cycle.doneSteps * fittedRest) / rest);
  cycle.cycleSteps = cycle.doneSteps + fittedRest;
}
