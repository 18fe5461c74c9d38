// Sampling the density of states, as a kind of job. The population first searches with swarm, to learn
// how low the range goes. Where it can, it then counts the lowest folds. From then on each barrier adds
// up the histograms and broadcasts new weights. thermo-phases.ts has those three phases.

import { InputError } from '../../errors.js';
import { SEARCH_VERSION } from '../search/algorithm.js';
import { largestPopulation } from '../search/check-spec.js';
import { checkFold, checkOutcome } from '../search/check-outcome.js';
import { type Ancestry, dueDecision, withDueDecisions } from '../search/decisions.js';
import type { JobSpec } from '../search/job-spec.js';
import { plainMemoryLimit } from '../search/memory.js';
import { initialProgress, type StopReason, stopReasonOf } from '../search/progress.js';
import { checkThermo, THERMO_OPTIONS } from '../thermo/check.js';
import { isCounting } from '../thermo/ground-count.js';
import { binsOf } from '../thermo/levels.js';
import type { Findings } from './findings.js';
import { progressToJson } from './fold-json.js';
import { fieldsIn, foldIn, foldToJson, listIn } from './json.js';
import type { JobKind, Lockstep } from './kind.js';
import {
  advanceAlone,
  checkSearch,
  LARGEST_UNIT_BYTES,
  proteinOf,
  resized,
  restarted,
  searchIn,
  searchLockstep,
  startSearch,
  withoutPopulation,
} from './population.js';
import {
  densityOf,
  MOST_EXAMPLES,
  thermodynamicsAt,
  type ThermoProgress,
} from './thermo-estimate.js';
import { samplingIn, samplingToJson } from './thermo-json.js';
import { phaseOf, preparePhases, searchSpecOf, withoutMeasurements } from './thermo-phases.js';

const DEFAULT_MEMBERS = 16;

function defaultPopulation({ sequence }: JobSpec, threads: number): number {
  return Math.min(largestPopulation(sequence.length), Math.max(DEFAULT_MEMBERS, 2 * threads));
}

/** A new member is copied from a member of its own group, so that the groups stay independent. */
function ancestryOf({ sampling, best, examples }: ThermoProgress): Ancestry {
  return { lines: sampling?.growth.length ?? Infinity, folds: [...best, ...examples] };
}

const lockstep: Lockstep<ThermoProgress> = {
  members: ({ members }) => members,
  guidance: (spec, progress) => phaseOf(spec, progress).guidance(),
  prepare: preparePhases,
  checkOutcome(spec, before, outcome, guidance, isScored) {
    const rest = withoutMeasurements(spec, before.index, outcome, guidance);
    checkOutcome(proteinOf(spec), before, rest, plainMemoryLimit(spec.sequence.length), isScored);
  },
  pass: (spec, before, outcomes, seconds) => ({
    progress: phaseOf(spec, before).pass(outcomes, seconds),
    replaced: [],
  }),
  populationFor: (spec, { sampling }, threads) =>
    Math.max(sampling?.growth.length ?? 0, defaultPopulation(spec, threads)),
  resize: (spec, progress, population) =>
    resized(searchSpecOf(spec), progress, population, ancestryOf(progress)),
  replay(spec, before) {
    const after = withDueDecisions(searchSpecOf(spec), before, ancestryOf(before));
    if (after.members.length >= (after.sampling?.growth.length ?? 0)) return after;
    throw new InputError(
      'the schedule leaves a group without members; copy it whole from a replay command',
    );
  },
  schedule: ({ schedule }) => schedule,
  fitsToLimit: () => false,
  size(spec, progress) {
    if (!progress.sampling) return searchLockstep.size(searchSpecOf(spec), progress);
    const { sequence } = spec;
    const population = progress.members.length;
    const { known, growth, transitions } = progress.sampling;
    // Estimates the size of the progress as JSON. The sums are two epochs of five numbers for each
    // level and group.
    const bytes =
      population * (plainMemoryLimit(0) + 2 * sequence.length) +
      100 * known.length * growth.length +
      200 * transitions.size +
      2 * MOST_EXAMPLES * sequence.length;
    return bytes > LARGEST_UNIT_BYTES || population > 2 * DEFAULT_MEMBERS ? 'large' : 'medium';
  },
};

function stopReason(spec: JobSpec, progress: ThermoProgress): StopReason | undefined {
  const { error } = spec.limits;
  const density =
    error && progress.sampling?.intervals ? densityOf(spec, progress.sampling) : undefined;
  return density?.doubts.length === 0 && density.largestError <= (error ?? 0)
    ? 'complete'
    : stopReasonOf(spec, progress);
}

function toJson({ sampling, examples, ...progress }: ThermoProgress): object {
  return {
    ...progressToJson(progress),
    sampling: sampling && samplingToJson(sampling),
    examples: examples.map(foldToJson),
  };
}

function fromJson(spec: JobSpec, json: unknown, searchVersion = SEARCH_VERSION): ThermoProgress {
  const fields = fieldsIn(json);
  const examples = listIn(fields.examples, MOST_EXAMPLES, foldIn);
  for (const fold of examples) checkFold(proteinOf(spec), fold);
  const sampling = fields.sampling
    ? samplingIn(fields.sampling, binsOf(proteinOf(spec)))
    : undefined;
  // Pieces stored by another version of the search mean nothing to this version, so give up the
  // count.
  if (sampling && isCounting(sampling.groundCount) && searchVersion !== SEARCH_VERSION) {
    sampling.groundCount = undefined;
  }
  return { ...searchIn(spec, json, searchVersion), sampling, examples };
}

function take(
  spec: JobSpec,
  before: ThermoProgress,
  _key: string,
  answer: unknown,
): ThermoProgress {
  const after = fromJson(spec, answer);
  checkSearch(spec, before, after);
  if (after.sampling && after.sampling.epoch.ground !== after.best[0].energy) {
    throw new InputError('its levels are not of its lowest fold');
  }
  return after;
}

/** Findings are cached, because every watcher asks several times a second. */
const cachedFindings = new WeakMap<ThermoProgress, Findings>();

export const thermo: JobKind<ThermoProgress> = {
  options: THERMO_OPTIONS,
  check: checkThermo,
  needsThreads: ({ population }) => population === 0,
  initial: (spec) => ({ ...initialProgress(spec, proteinOf(spec)), examples: [] }),
  start(given, threads) {
    const { spec, progress } = startSearch(given, defaultPopulation(given, threads));
    return { spec, progress: { ...progress, examples: [] } };
  },

  pending: (_, progress) => [{ key: String(progress.intervals), input: toJson(progress) }],
  run(spec, input, tools) {
    const before = fromJson(spec, input);
    const answer = toJson(
      advanceAlone(lockstep, spec, before, tools, (now) =>
        Boolean(stopReason(spec, now) ?? dueDecision(spec, now)),
      ),
    );
    // Check here, so that a fault of the sampler fails the job. If the coordinator found the fault,
    // it would blame the agent.
    return { answer, evaluations: take(spec, before, '', answer).evaluations - before.evaluations };
  },
  take,
  stopReason,
  lockstep,

  findings(spec, progress) {
    const findings = cachedFindings.get(progress) ?? { thermo: thermodynamicsAt(spec, progress) };
    cachedFindings.set(progress, findings);
    return findings;
  },
  trimmed: (progress) => ({ ...progress, ...withoutPopulation(progress) }),
  untrimmed: (spec, progress) => restarted(spec, progress, ancestryOf(progress)),
  toJson,
  fromJson,
};
