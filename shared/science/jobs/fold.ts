// The search for the lowest fold, as a kind of job. Its one unit is the whole population, which a
// thread takes through as many barriers as fit in a short while.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Protein, toProtein } from '../model/protein.js';
import { memoryLimit, SEARCH_VERSION } from '../search/algorithm.js';
import { algorithmOf, populationOf } from '../search/algorithms.js';
import { checkFold, checkMember, checkOutcome, MAX_EVALUATIONS } from '../search/check-outcome.js';
import { checkSpec } from '../search/check-spec.js';
import type { JobSpec } from '../search/job-spec.js';
import {
  guidanceOf,
  initialProgress,
  passBarrier,
  type Progress,
  stopReasonOf,
  withoutSearchMemory,
  withPopulation,
} from '../search/progress.js';
import { progressIn, progressToJson } from './fold-json.js';
import type { JobKind, Lockstep, UnitResult, UnitTools } from './kind.js';

/** A unit lasts as long as the job has run, within these, so that an early stop loses little. */
const UNIT_SECONDS = { least: 0.05, most: 0.2 };
/** In steps and residues of all members. A small interval is over before a barrier could be passed. */
const INTERVAL_WORK = { small: 4000, large: 32e6 };
/** With base64, the best folds and the trace, a population of this size still fits in a message. */
const LARGEST_UNIT_BYTES = LIMITS.maxMessageBytes / 4;

const proteins = new WeakMap<JobSpec, Protein>();

function proteinOf(spec: JobSpec): Protein {
  const protein = proteins.get(spec) ?? toProtein(spec);
  proteins.set(spec, protein);
  return protein;
}

const lockstep: Lockstep<Progress> = {
  members: ({ members }) => members,
  guidance: guidanceOf,
  prepare: (spec, kernels) => algorithmOf(spec).prepare(spec, proteinOf(spec), kernels),
  checkOutcome: (spec, before, outcome) => checkOutcome(proteinOf(spec), before, outcome),
  pass: (spec, ...interval) => passBarrier(spec, proteinOf(spec), ...interval),
  size(spec, progress) {
    const { population, sequence } = spec;
    if (population === 1) return 'small';
    const work = population * (guidanceOf(spec, progress).steps + sequence.length);
    const bytes = population * memoryLimit(sequence.length);
    if (work > INTERVAL_WORK.large || bytes > LARGEST_UNIT_BYTES) return 'large';
    return work <= INTERVAL_WORK.small ? 'small' : 'medium';
  },
};

function run(spec: JobSpec, input: unknown, tools: UnitTools): UnitResult {
  const before = progressIn(input);
  const allowed = Math.max(UNIT_SECONDS.least, Math.min(before.seconds, UNIT_SECONDS.most));
  const advance = lockstep.prepare(spec, tools.kernels);
  let progress = before;
  let spent = 0;
  do {
    const guidance = guidanceOf(spec, progress);
    const outcomes = progress.members.map((member) => advance(member, guidance));
    const seconds = tools.seconds() - spent;
    spent += seconds;
    ({ progress } = lockstep.pass(spec, progress, outcomes, seconds));
  } while (spent < allowed && !stopReasonOf(spec, progress));
  // A fault of the search should fail its job. If the coordinator found it, it would refuse the agent.
  checkUnit(spec, before, progress);
  return {
    answer: progressToJson(progress),
    evaluations: progress.evaluations - before.evaluations,
  };
}

function checkBest(spec: JobSpec, { best }: Progress): void {
  if (best.length === 0 || best.some((fold, at) => at > 0 && fold.energy < best[at - 1].energy)) {
    throw new InputError('the best folds are missing or out of order');
  }
  for (const fold of best) checkFold(proteinOf(spec), fold);
}

function checkUnit(spec: JobSpec, before: Progress, after: Progress): void {
  checkBest(spec, after);
  const intervals = after.intervals - before.intervals;
  const evaluations = after.evaluations - before.evaluations;
  const follows =
    intervals > 0 &&
    after.intervals <= (spec.limits.intervals ?? Number.MAX_SAFE_INTEGER) &&
    evaluations >= 0 &&
    evaluations <= MAX_EVALUATIONS * spec.population &&
    after.seconds >= before.seconds &&
    after.members.length === before.members.length &&
    after.best.length <= spec.top &&
    after.best[0].energy <= before.best[0].energy;
  if (!follows) throw new InputError('its progress does not follow from what it was given');
  const protein = proteinOf(spec);
  checkFold(protein, after.sbest);
  after.members.forEach((member, at) => checkMember(protein, before.members[at], member));
}

function take(spec: JobSpec, before: Progress, _key: string, answer: unknown): Progress {
  const after = progressIn(answer);
  checkUnit(spec, before, after);
  return after;
}

export const fold: JobKind<Progress> = {
  check: checkSpec,
  needsThreads: ({ population }) => population === 0,
  initial: (spec) => initialProgress(spec, proteinOf(spec)),
  start(given, threads) {
    const spec = { ...given, population: populationOf(given, threads) };
    return { spec, progress: withPopulation(fold.initial(spec), spec) };
  },

  pending: (_, progress) => [{ key: String(progress.intervals), input: progressToJson(progress) }],
  run,
  take,
  stopReason: stopReasonOf,
  lockstep,

  trimmed: (progress) => ({ ...progress, members: [], advice: [] }),
  toJson: progressToJson,
  fromJson(spec, json, searchVersion) {
    const progress = progressIn(json);
    checkBest(spec, progress);
    return searchVersion === SEARCH_VERSION ? progress : withoutSearchMemory(progress);
  },
};
