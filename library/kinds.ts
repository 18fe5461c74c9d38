// What each kind of job makes of the settings, beyond what all of them share.

import { InputError } from '../shared/errors.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import type { ExactSpec } from '../shared/science/jobs/exact.js';
import type { NewLimits } from '../shared/science/jobs/job-status.js';
import { type KindId, kindIdOf } from '../shared/science/jobs/kinds.js';
import { toMillionths } from '../shared/science/model/energy-model.js';
import type { JobSpec, Limits } from '../shared/science/search/job-spec.js';
import { enumerationSeconds, type ThermoSpec } from '../shared/science/thermo/check.js';
import { formatSeconds, plural } from '../shared/text.js';
import { threadsOf } from './threads.js';

export type KindName = 'fold' | 'exact' | 'thermo';

const DEFAULT_SECONDS = 10;
const THERMO_DEFAULTS = { seconds: 30, error: 0.02 };
/** What an enumeration may be expected to take without --time, and with any. A cluster's size is not known yet. */
const ENUMERATION = { seconds: 600, leastSeconds: 10, threadsOfACluster: 64 };

interface Usage {
  /** The settings that limit it. A target is none, since it may never be reached. */
  limitSettings: readonly (keyof Settings)[];
  limits(settings: Settings, hasLimit: boolean): Limits;
  /** The fields in which its spec differs from a fold's. */
  fields(settings: Settings): Partial<ExactSpec & ThermoSpec>;
  /** Throws an InputError for a job that is valid, but would take far longer than the user expects. */
  refuseIfHopeless?(spec: JobSpec, settings: Settings): void;
}

function foldLimits(settings: Settings, hasLimit: boolean): Limits {
  const { target = hasLimit ? undefined : 'optimal', time, stall } = settings;
  return {
    target: typeof target === 'number' ? toMillionths(target) : undefined,
    ...(target === 'optimal' && { optimal: true }),
    seconds: hasLimit ? time : DEFAULT_SECONDS,
    intervals: settings.maxIntervals,
    evaluations: settings.maxEvaluations,
    ...(stall !== undefined && { stall }),
  };
}

function thermoFields({ exact, temperatures }: Settings): Partial<ThermoSpec> {
  return { kind: 'thermo', exact, temperatures, algorithm: 'swarm', top: 1, without: [] };
}

function refuseLongEnumeration(spec: JobSpec, settings: Settings): void {
  const threads =
    (settings.coordinator ?? settings.clusterDir)
      ? ENUMERATION.threadsOfACluster
      : threadsOf(settings);
  const seconds = enumerationSeconds(spec) / threads;
  if (seconds <= Math.max(ENUMERATION.leastSeconds, settings.time ?? ENUMERATION.seconds)) return;
  throw new InputError(
    `counting every conformation would take about ${formatSeconds(seconds)} on ${plural(threads, 'thread')}; leave out --exact to sample, or allow that much --time`,
  );
}

const WORK_LIMITS = ['time', 'maxIntervals', 'maxEvaluations'] as const;

const USAGES: Record<KindId, Usage> = {
  fold: { limitSettings: [...WORK_LIMITS, 'stall'], limits: foldLimits, fields: () => ({}) },
  exact: {
    limitSettings: WORK_LIMITS,
    limits: ({ time }) => ({ seconds: time }),
    // The search that opens a proof is always the same, and so is the fold that it ends with.
    fields: ({ count }) => ({
      ...{ kind: 'exact', count, algorithm: 'swarm', seed: 1, population: 0, interval: 0 },
      ...{ without: [], schedule: undefined },
    }),
  },
  thermo: {
    limitSettings: WORK_LIMITS,
    limits: ({ time: seconds, maxIntervals: intervals, maxEvaluations: evaluations }, hasLimit) =>
      hasLimit ? { seconds, intervals, evaluations } : THERMO_DEFAULTS,
    fields: thermoFields,
  },
  enumeration: {
    limitSettings: WORK_LIMITS,
    limits: ({ time }) => ({ seconds: time }),
    fields: (settings) => ({ ...thermoFields(settings), schedule: undefined }),
    refuseIfHopeless: refuseLongEnumeration,
  },
};

export function usageOf(command: KindName, { exact }: Settings): Usage {
  return USAGES[kindIdOf({ kind: command, exact })];
}

function hasLimitFor({ limitSettings }: Usage, settings: Settings): boolean {
  return limitSettings.some((name) => settings[name] !== undefined);
}

export function limitsOf(settings: Settings, usage = USAGES.fold): Limits {
  return usage.limits(settings, hasLimitFor(usage, settings));
}

/** Whether the settings give a job of this spec's kind a limit; of a fold, without a spec. */
export function hasLimit(settings: Settings, spec?: JobSpec): boolean {
  return hasLimitFor(USAGES[kindIdOf(spec ?? {})], settings);
}

/** For resuming a job. */
export function newLimitsOf(settings: Settings, spec: JobSpec): NewLimits {
  return {
    limits: limitsOf(settings, USAGES[kindIdOf(spec)]),
    hasLimit: hasLimit(settings, spec),
    hasTarget: settings.target !== undefined,
  };
}
