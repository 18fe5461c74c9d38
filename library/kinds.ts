// What each kind of job makes of the settings, beyond what all of them share.

import type { Settings } from '../shared/plumbing/config/schema.js';
import { toMillionths } from '../shared/science/model/energy-model.js';
import type { JobSpec, Limits } from '../shared/science/search/job-spec.js';

export type KindName = 'fold' | 'exact';

const DEFAULT_SECONDS = 10;

/** A target alone is no limit: it may never be reached. */
export function hasLimit({ time, maxIntervals, maxEvaluations }: Settings): boolean {
  return (time ?? maxIntervals ?? maxEvaluations) !== undefined;
}

export function limitsOf(settings: Settings, kind = 'fold'): Limits {
  if (kind === 'exact') return { seconds: settings.time };
  const { target = hasLimit(settings) ? undefined : 'optimal' } = settings;
  return {
    target: typeof target === 'number' ? toMillionths(target) : undefined,
    ...(target === 'optimal' && { optimal: true }),
    seconds: hasLimit(settings) ? settings.time : DEFAULT_SECONDS,
    intervals: settings.maxIntervals,
    evaluations: settings.maxEvaluations,
  };
}

/** The fields in which a job differs from a fold. */
export function ownFields(kind: KindName, { count }: Settings): Partial<JobSpec> | undefined {
  // The search that opens a proof is always the same, and so is the fold that it ends with.
  if (kind === 'exact')
    {return { kind, count, algorithm: 'swarm', seed: 1, population: 0, interval: 0, without: [] };}
  return undefined;
}
