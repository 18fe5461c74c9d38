// A population that searches for the lowest fold. Its members either advance on separate threads
// (`searchLockstep`), or all on one thread, which passes many barriers in one unit
// (`advanceAlone`).

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Protein, toProtein } from '../model/protein.js';
import { SEARCH_VERSION } from '../search/algorithm.js';
import { algorithmOf, populationFor } from '../search/algorithms.js';
import { checkFold, checkMember, checkOutcome, MAX_EVALUATIONS } from '../search/check-outcome.js';
import { type Ancestry, withDecision, withDueDecisions } from '../search/decisions.js';
import type { JobSpec } from '../search/job-spec.js';
import {
  guidanceOf,
  initialProgress,
  passBarrier,
  type Progress,
  type Tally,
  withoutSearchMemory,
  withPopulation,
} from '../search/progress.js';
import { populationAfter } from '../search/schedule.js';
import { progressIn } from './fold-json.js';
import type { Lockstep, UnitTools } from './kind.js';

/**
 * A unit lasts as long as the job has run so far, within these limits, so that an early stop loses
 * little.
 */
const UNIT_SECONDS = { least: 0.05, most: 0.2 };
/**
 * The work of one interval: steps plus residues, over all members. A small interval takes less time
 * than a barrier between threads would.
 */
const INTERVAL_WORK = { small: 4000, large: 32e6 };
/**
 * The most bytes of population in one unit. With base64, the best folds and the trace, that still
 * fits in a message.
 */
export const LARGEST_UNIT_BYTES = LIMITS.maxMessageBytes / 4;

const proteins = new WeakMap<JobSpec, Protein>();

export function proteinOf(spec: JobSpec): Protein {
  const protein = proteins.get(spec) ?? toProtein(spec);
  proteins.set(spec, protein);
  return protein;
}

export function resized<Run extends Progress>(
  spec: JobSpec,
  run: Run,
  value: number,
  ancestry?: Ancestry,
): Run {
  return withDecision(spec, run, { interval: run.intervals, kind: 'population', value }, ancestry);
}

/** Gives a trimmed run members again. */
export function restarted<Run extends Progress>(spec: JobSpec, run: Run, ancestry?: Ancestry): Run {
  if (run.members.length > 0) return run;
  // The search that opens a proof may never have begun, and then there is nothing to replay.
  if (run.intervals === 0) return { ...run, members: withPopulation(run, spec).members };
  const value = populationAfter(spec.population, run.schedule);
  return withDecision(spec, run, { interval: run.intervals, kind: 'restart', value }, ancestry);
}

export const searchLockstep: Lockstep<Progress> = {
  members: ({ members }) => members,
  guidance: guidanceOf,
  prepare: (spec, kernels) => algorithmOf(spec).prepare(spec, proteinOf(spec), kernels),
  checkOutcome: (spec, before, outcome, { population }, isScored) =>
    checkOutcome(
      proteinOf(spec),
      before,
      outcome,
      algorithmOf(spec).memoryLimit(spec, population),
      isScored,
    ),
  pass: (spec, ...interval) => passBarrier(spec, proteinOf(spec), ...interval),
  populationFor: (spec, _, threads) => populationFor(spec, threads),
  resize: (spec, progress, population) => resized(spec, progress, population),
  replay: (spec, progress) => withDueDecisions(spec, progress),
  schedule: ({ schedule }) => schedule,
  // A stored run without a pace was never told its limit, so its replay needs no schedule.
  fitsToLimit: (spec, { pace, schedule }) =>
    pace.intervals + schedule.length > 0 && algorithmOf(spec).fitsToLimit(spec),
  size(spec, progress) {
    const { sequence } = spec;
    const population = progress.members.length;
    if (population === 1) return 'small';
    const work = population * (guidanceOf(spec, progress).steps + sequence.length);
    const bytes = population * algorithmOf(spec).memoryLimit(spec, population);
    if (work > INTERVAL_WORK.large || bytes > LARGEST_UNIT_BYTES) return 'large';
    return work <= INTERVAL_WORK.small ? 'small' : 'medium';
  },
};

/** How long a unit may go on, once its job has run for so long. */
export function unitSeconds(jobSeconds: number): number {
  return Math.max(UNIT_SECONDS.least, Math.min(jobSeconds, UNIT_SECONDS.most));
}

/**
 * Advances all members on this thread, for at least one interval, until `isOver` or the unit's time
 * is up.
 */
export function advanceAlone<State extends Tally>(
  lockstep: Lockstep<State>,
  spec: JobSpec,
  before: State,
  tools: UnitTools,
  isOver: (progress: State) => boolean,
): State {
  const advance = lockstep.prepare(spec, tools.kernels);
  let progress = before;
  let spent = 0;
  do {
    const guidance = lockstep.guidance(spec, progress);
    const outcomes = lockstep.members(progress).map((member) => advance(member, guidance));
    const seconds = tools.seconds() - spent;
    spent += seconds;
    ({ progress } = lockstep.pass(spec, progress, outcomes, seconds));
  } while (spent < unitSeconds(before.seconds) && !isOver(progress));
  return progress;
}

export function checkBest(spec: JobSpec, { best }: Tally): void {
  if (best.length === 0 || best.some((fold, at) => at > 0 && fold.energy < best[at - 1].energy)) {
    throw new InputError('the best folds are missing or out of order');
  }
  for (const fold of best) checkFold(proteinOf(spec), fold);
}

export function checkSearch(spec: JobSpec, before: Progress, after: Progress): void {
  const intervals = after.intervals - before.intervals;
  const evaluations = after.evaluations - before.evaluations;
  const follows =
    intervals > 0 &&
    after.intervals <= (spec.limits.intervals ?? Number.MAX_SAFE_INTEGER) &&
    evaluations >= 0 &&
    evaluations <= MAX_EVALUATIONS * before.members.length &&
    after.seconds >= before.seconds &&
    after.members.length === before.members.length &&
    populationAfter(spec.population, after.schedule) === after.members.length &&
    after.best.length <= spec.top &&
    after.best[0].energy <= before.best[0].energy;
  if (!follows) throw new InputError('its progress does not follow from what it was given');
  const protein = proteinOf(spec);
  checkFold(protein, after.sbest);
  const memoryLimit = algorithmOf(spec).memoryLimit(spec, after.members.length);
  after.members.forEach((member, at) =>
    checkMember(protein, before.members[at], member, memoryLimit),
  );
}

/** `population` is used only if the spec leaves the population open. */
export function startSearch(
  given: JobSpec,
  population: number,
): { spec: JobSpec; progress: Progress } {
  const spec = given.population ? given : { ...given, population, followsThreads: true };
  return { spec, progress: withPopulation(initialProgress(spec, proteinOf(spec)), spec) };
}

export function searchIn(spec: JobSpec, json: unknown, searchVersion = SEARCH_VERSION): Progress {
  const progress = progressIn(json);
  checkBest(spec, progress);
  return searchVersion === SEARCH_VERSION ? progress : withoutSearchMemory(progress);
}

export function withoutPopulation(progress: Progress): Progress {
  return { ...progress, members: [], advice: [] };
}

/** Whether a search that only prepares other work has gone long enough without finding a lower fold. */
export function hasStalled({ sequence }: JobSpec, { intervals, trace }: Progress): boolean {
  return intervals > (sequence.length * sequence.length) / 200 + 2 * (trace.at(-1)?.intervals ?? 0);
}
