// What each kind of job makes of the settings, beyond what all of them share.

import { InputError } from '../shared/errors.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import type { NewLimits } from '../shared/science/jobs/job-status.js';
import { toMillionths } from '../shared/science/model/energy-model.js';
import type { JobSpec, Limits } from '../shared/science/search/job-spec.js';
import { enumerationSeconds } from '../shared/science/thermo/check.js';
import { formatSeconds, plural } from '../shared/text.js';
import { threadsOf } from './job-service.js';

export type KindName = 'fold' | 'exact' | 'thermo';

const DEFAULT_SECONDS = 10;
const THERMO_DEFAULTS = { seconds: 30, error: 0.02 };
/** What an enumeration may be expected to take without --time, and with any. A cluster's size is not known yet. */
const ENUMERATION = { seconds: 600, leastSeconds: 10, threadsOfACluster: 64 };

/** A target alone is no limit: it may never be reached. Only a fold can stall. */
export function hasLimit(
  { time, maxIntervals, maxEvaluations, stall }: Settings,
  kind?: string,
): boolean {
  return (
    (time ??
      maxIntervals ??
      maxEvaluations ??
      ((kind || 'fold') === 'fold' ? stall : undefined)) !== undefined
  );
}

export function limitsOf(
  settings: Settings,
  { kind, exact }: Pick<JobSpec, 'kind' | 'exact'> = {},
): Limits {
  const { time: seconds, maxIntervals: intervals, maxEvaluations: evaluations } = settings;
  if (kind === 'exact' || exact) return { seconds };
  if (kind === 'thermo') {
    return hasLimit(settings, kind) ? { seconds, intervals, evaluations } : THERMO_DEFAULTS;
  }
  const { target = hasLimit(settings) ? undefined : 'optimal' } = settings;
  return {
    target: typeof target === 'number' ? toMillionths(target) : undefined,
    ...(target === 'optimal' && { optimal: true }),
    seconds: hasLimit(settings) ? seconds : DEFAULT_SECONDS,
    intervals,
    evaluations,
    ...(settings.stall !== undefined && { stall: settings.stall }),
  };
}

/** For resuming a job. */
export function newLimitsOf(settings: Settings, spec: JobSpec): NewLimits {
  return {
    limits: limitsOf(settings, spec),
    hasLimit: hasLimit(settings, spec.kind),
    hasTarget: settings.target !== undefined,
  };
}

/** The fields in which a job differs from a fold. */
export function ownFields(
  kind: KindName,
  { count, exact, temperatures, schedule }: Settings,
): Partial<JobSpec> | undefined {
  // The search that opens a proof is always the same, and so is the fold that it ends with.
  if (kind === 'exact') {
    return {
      kind,
      count,
      algorithm: 'swarm',
      seed: 1,
      population: 0,
      interval: 0,
      without: [],
      schedule: undefined,
    };
  }
  return kind === 'thermo'
    ? {
        kind,
        exact,
        temperatures,
        algorithm: 'swarm',
        top: 1,
        without: [],
        schedule: exact ? undefined : schedule,
      }
    : undefined;
}

export function refuseLongEnumeration(spec: JobSpec, settings: Settings): void {
  const threads = settings.coordinator ? ENUMERATION.threadsOfACluster : threadsOf(settings);
  const seconds = enumerationSeconds(spec) / threads;
  if (seconds <= Math.max(ENUMERATION.leastSeconds, settings.time ?? ENUMERATION.seconds)) return;
  throw new InputError(
    `counting every conformation would take about ${formatSeconds(seconds)} on ${plural(threads, 'thread')}; leave out --exact to sample, or allow that much --time`,
  );
}
