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

/**
 * The limit at which `points`, pairs of a rising limit and the energy reached, come down to an energy.
 * It is interpolated on a logarithmic scale. Beyond the points, `sign` says which way the truth lies.
 */
export function limitFor(points, energy) {
  const at = points.findIndex(([, reached]) => reached <= energy);
  if (at <= 0) {
    return at === 0 ? { limit: points[0][0], sign: '<' } : { limit: points.at(-1)[0], sign: '>' };
  }
  const [[shorter, higher], [longer, lower]] = [points[at - 1], points[at]];
  return {
    limit: shorter * (longer / shorter) ** ((higher - energy) / (higher - lower)),
    sign: '',
  };
}
