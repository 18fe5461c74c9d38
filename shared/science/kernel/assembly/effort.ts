// Work is counted in steps of roughly equal cost, never in time, so that a run can be replayed.

let steps: i64 = 0;
let evaluations: i64 = 0;

// @inline
export function spend(count: i32): void {
  steps += count;
}

// @inline
export function stepsSpent(): i64 {
  return steps;
}

// @inline
export function countEvaluation(): void {
  evaluations++;
}

// @inline
export function countEvaluations(count: i32): void {
  evaluations += count;
}

/** `stepsSpent` for the host, which would get an i64 as a BigInt. */
export function spentSteps(): f64 {
  return f64(steps);
}

/** Evaluations since the last call. */
export function takeEvaluations(): f64 {
  const count = evaluations;
  evaluations = 0;
  return f64(count);
}
