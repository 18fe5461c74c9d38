// How long the next anneal, or the next pass of growth, should take. Each is longer than the last, so
// that a run which is stopped early still has a good fold, and the last one ends with the run.
//
//   steps left:  |--------------------------------------------------------------------------|
//   lengths:     |-|--------|---------------------------------------------------------------|

/** Towards a known end, each length is about this many times the one before. */
const RATIO = 8;
/** A length that is not this many times the longest so far would gain too little, and is skipped. */
const LEAST_GAIN = 1.5;
/** Work is stretched to end with the run if that takes less than this many times as long. */
const MOST_STRETCH = 2;

/** The steps that some work should have left, given those that the run has left, which are 0 if unknown. */
export function fitted(steps: number, stepsLeft: number): number {
  return stepsLeft > 0 && stepsLeft < MOST_STRETCH * steps ? stepsLeft : steps;
}

/** The next length towards an end that is `stepsLeft` away. `longest` must be above 0. */
export function nextRung(longest: number, stepsLeft: number): number {
  let steps = stepsLeft;
  while (steps > LEAST_GAIN * RATIO * longest) steps /= RATIO;
  return Math.ceil(steps);
}

/** Slows or hurries a cycle so that it ends with the run, and keeps how far along it is. */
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
