// Runs that are measured in steps, so that the machine's noise has no say.

import { intervalsOf } from '../support/science.js';

/** The best energy at each barrier, by the steps that each member has taken, up to `mostSteps`. */
export function curveOf(spec, mostSteps) {
  const curve = [];
  let steps = 0;
  for (const { guidance, progress } of intervalsOf(spec)) {
    steps += guidance.steps;
    curve.push([steps, progress.best[0].energy / 1e6]);
    if (steps >= mostSteps) break;
  }
  return curve;
}

/** The energy of the last point up to `at`, or that of an unfolded chain if there is none. */
export const energyOn = (curve, at) => curve.findLast(([along]) => along <= at)?.[1] ?? 0;

export const energyAfter = (spec, steps) => energyOn(curveOf(spec, steps), steps);

export const meanAt = (curves, at) =>
  curves.reduce((sum, curve) => sum + energyOn(curve, at), 0) / curves.length;

/** Where the mean of the curves first reaches an energy, if it does. */
export const firstAtOrBelow = (curves, energy) =>
  curves
    .flatMap((curve) => curve.map(([along]) => along))
    .sort((a, b) => a - b)
    .find((at) => meanAt(curves, at) <= energy + 1e-9);

export const logSpaced = (from, to) =>
  Array.from({ length: 61 }, (_, k) => from * (to / from) ** (k / 60));
