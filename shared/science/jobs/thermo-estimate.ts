// What a run of sampling has to show: its density of states, its curves, and example folds.

import type { Fold } from '../model/conformation.js';
import type { JobSpec } from '../search/job-spec.js';
import type { Progress } from '../search/progress.js';
import type { ThermoSpec } from '../thermo/check.js';
import { errorsOf, statesOf, verdictOf } from '../thermo/density.js';
import { countedLnG } from '../thermo/ground-count.js';
import { binsOf, levelOf } from '../thermo/levels.js';
import {
  type Density,
  nothingYet,
  type Thermodynamics,
  thermodynamicsOf,
} from '../thermo/thermodynamics.js';
import type { Sampling } from '../thermo/weights.js';
import { proteinOf } from './population.js';

/** At most so many levels keep a conformation to show. */
export const MOST_EXAMPLES = 64;

export interface ThermoProgress extends Progress {
  /** Absent while swarm searches. */
  sampling?: Sampling;
  /** Some of the conformations that members had at barriers, lowest first. */
  examples: readonly Fold[];
}

export function withExamples(
  spec: JobSpec,
  examples: readonly Fold[],
  folds: readonly Fold[],
  ground: number,
): Fold[] {
  const bins = binsOf(proteinOf(spec));
  const all = [...examples, ...folds];
  const highest = all.reduce((most, { energy }) => Math.max(most, energy), ground);
  const levelsPerExample = Math.max(
    1,
    Math.ceil((highest - ground) / bins.width / (MOST_EXAMPLES - 2)),
  );
  const latest = new Map(
    all.map((fold) => [Math.ceil(levelOf(bins, ground, fold.energy) / levelsPerExample), fold]),
  );
  return Array.from(latest.values(), ({ conformation, energy }) => ({ conformation, energy }))
    .sort((a, b) => a.energy - b.energy)
    .slice(0, MOST_EXAMPLES);
}

const densities = new WeakMap<Sampling, Omit<Density, 'examples'> & { largestError: number }>();

/** The density of states of a sampling. It is cached, because every barrier asks more than once. */
export function densityOf(
  spec: JobSpec,
  sampling: Sampling,
): Omit<Density, 'examples'> & { largestError: number } {
  let density = densities.get(sampling);
  if (!density) {
    const states = statesOf(proteinOf(spec), sampling);
    const errors = errorsOf(states, sampling);
    densities.set(sampling, (density = { states, errors, ...verdictOf(states, errors, sampling) }));
  }
  return density;
}

export function thermodynamicsAt(
  spec: ThermoSpec,
  { sampling, examples, best }: ThermoProgress,
): Thermodynamics {
  if (!sampling?.intervals) {
    const task = sampling?.groundCount
      ? 'counting the lowest folds'
      : 'looking for the lowest level';
    return nothingYet(`it is still ${task}, and has no samples`);
  }
  const protein = proteinOf(spec);
  const replicas = sampling.growth.map((_, group) => statesOf(protein, sampling, group));
  const groundLnG = countedLnG(protein, sampling.groundCount, best[0].energy);
  return thermodynamicsOf(
    protein,
    { ...densityOf(spec, sampling), replicas, groundLnG, examples: [...best, ...examples] },
    spec.temperatures,
  );
}
