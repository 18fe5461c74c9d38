// A run as a pure function: each barrier turns one Progress and the members' outcomes into the next.

import { meanderIn } from '../model/box.js';
import { type Fold, straightChain } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import { toFold } from '../model/scorer.js';
import type { Guidance, Member, Outcome } from './algorithm.js';
import { algorithmOf } from './algorithms.js';
import { barOf, withFold } from './best-folds.js';
import {
  afterSteps,
  type Deadline,
  NO_DEADLINE,
  NO_PACE,
  type Pace,
  stepsUntilDue,
  withInterval,
} from './deadline.js';
import type { JobSpec } from './job-spec.js';
import type { Decision } from './schedule.js';

export type StopReason =
  | 'target'
  | 'time'
  | 'intervals'
  | 'evaluations'
  | 'stall'
  | 'frozen'
  | 'complete'
  | 'cancelled'
  | 'failed';

export interface TracePoint {
  intervals: number;
  evaluations: number;
  seconds: number;
  energy: number;
}

/** The work done and the results so far, which every kind of job has. */
export interface Tally {
  intervals: number;
  evaluations: number;
  seconds: number;
  /** The best distinct folds, lowest first; never empty. */
  best: readonly Fold[];
  trace: readonly TracePoint[];
}

/** Everything that is known of a run at a barrier. */
export interface Progress extends Tally {
  /** Empty until the job starts. */
  members: readonly Member[];
  sbest: Fold;
  advice: number[];
  isFrozen: boolean;
  /** All that the run has decided so far. */
  schedule: readonly Decision[];
  deadline: Deadline;
  pace: Pace;
}

export const MAX_TRACE_POINTS = 1000;
const NO_MEMORY = new Uint8Array(0);

export function initialProgress(spec: JobSpec, protein: Protein): Progress {
  const { lattice, kinds, box } = protein;
  const unfolded = box
    ? meanderIn(box, lattice, kinds.length)
    : straightChain(lattice, kinds.length);
  const sbest = toFold(protein, spec.start.length > 0 ? spec.start : unfolded);
  const counts = { intervals: 0, evaluations: 0, seconds: 0 };
  const plans = { schedule: [], deadline: NO_DEADLINE, pace: NO_PACE };
  return {
    ...counts,
    ...plans,
    members: [],
    sbest,
    advice: [],
    isFrozen: false,
    best: [sbest],
    trace: [],
  };
}

export function withPopulation(progress: Progress, spec: JobSpec): Progress {
  const members = Array.from({ length: spec.population }, (_, index) => ({
    index,
    conformation: spec.start,
    energy: progress.sbest.energy,
    memory: NO_MEMORY,
  }));
  return { ...progress, members };
}

/** Keeps the conformations, and drops what only another search version could read. */
export function withoutSearchMemory(progress: Progress): Progress {
  const members = progress.members.map((member) => ({ ...member, memory: NO_MEMORY }));
  return { ...progress, members, advice: [] };
}

/** The steps of each member in an interval (T in the docs), if the population stays as it is. */
export function stepsOf(spec: JobSpec, { members }: Progress, interval: number): number {
  return spec.interval || algorithmOf(spec).defaultSteps(spec, interval, members.length);
}

export function guidanceOf(spec: JobSpec, progress: Progress): Guidance {
  const interval = progress.intervals;
  return {
    interval,
    steps: stepsOf(spec, progress, interval),
    stepsLeft: stepsUntilDue(progress.deadline),
    population: progress.members.length,
    sbest: progress.sbest,
    bar: barOf(progress.best, spec.top),
    advice: progress.advice,
  };
}

function extendTrace(trace: readonly TracePoint[], point: TracePoint): readonly TracePoint[] {
  if (trace.at(-1)?.energy === point.energy) return trace;
  const kept = trace.length < MAX_TRACE_POINTS ? trace : trace.filter((_, at) => at % 2 === 0);
  return [...kept, point];
}

export interface Passage {
  progress: Progress;
  /** The indices of the members that the algorithm replaced at this barrier. */
  replaced: number[];
}

/**
 * Ends an interval. `outcomes` has every member's outcome, in the order of the members' indices.
 * Their folds must have been checked already.
 */
export function passBarrier(
  spec: JobSpec,
  protein: Protein,
  progress: Progress,
  outcomes: readonly Outcome[],
  intervalSeconds: number,
): Passage {
  // The unfolded chain is a placeholder. It is dropped once the search finds a fold at least as
  // low.
  const standsIn = progress.intervals === 0 && spec.start.length === 0;
  let best = standsIn ? [] : progress.best;
  let { evaluations } = progress;
  for (const outcome of outcomes) {
    evaluations += outcome.evaluations;
    for (const fold of outcome.finds) best = withFold(protein.lattice, best, fold, spec.top);
  }
  const [before] = progress.best;
  if (before.energy < (best.at(0)?.energy ?? Infinity)) best = [before, ...best].slice(0, spec.top);
  const intervals = progress.intervals + 1;
  const seconds = progress.seconds + intervalSeconds;
  const guidance = guidanceOf(spec, progress);
  const { sbest, advice, isFrozen, replacements } = algorithmOf(spec).regroup(
    spec,
    guidance,
    outcomes,
    best[0],
  );
  const members = outcomes.map(({ member }) => member);
  for (const member of replacements) members[member.index] = member;
  const trace = extendTrace(progress.trace, {
    intervals,
    evaluations,
    seconds,
    energy: best[0].energy,
  });
  const done = { evaluations: evaluations - progress.evaluations, seconds: intervalSeconds };
  return {
    progress: {
      intervals,
      evaluations,
      seconds,
      members,
      sbest,
      advice,
      isFrozen,
      best,
      trace,
      schedule: progress.schedule,
      deadline: afterSteps(progress.deadline, guidance.steps),
      pace: withInterval(progress.pace, done, guidance.steps),
    },
    replaced: replacements.map(({ index }) => index),
  };
}

/** The seconds of search at which the best fold was found. */
export function lastImprovedOf({ trace }: Pick<Tally, 'trace'>): number {
  return trace.at(-1)?.seconds ?? 0;
}

/** Why the run is over, if it is. No limit holds before the first barrier. */
export function stopReasonOf({ limits }: JobSpec, progress: Progress): StopReason | undefined {
  if (progress.intervals === 0) return undefined;
  if (progress.best[0].energy <= (limits.target ?? -Infinity)) return 'target';
  if (progress.isFrozen) return 'frozen';
  if (progress.intervals >= (limits.intervals ?? Infinity)) return 'intervals';
  if (progress.evaluations >= (limits.evaluations ?? Infinity)) return 'evaluations';
  if (progress.seconds >= (limits.seconds ?? Infinity)) return 'time';
  if (progress.seconds - lastImprovedOf(progress) >= (limits.stall ?? Infinity)) return 'stall';
  return undefined;
}
