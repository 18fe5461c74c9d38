// What a kind of job must provide. A coordinator and its agents know no more of the science than
// this. Every function is pure, but for the clock that `run` is handed and the record of lent pieces.

import type { Kernels } from '../kernel/kernel.js';
import type { Advance, Guidance, Member, Outcome } from '../search/algorithm.js';
import type { JobSpec } from '../search/job-spec.js';
import type { StopReason, Tally } from '../search/progress.js';
import type { Decision } from '../search/schedule.js';
import type { Findings } from './findings.js';

/** A piece of a job for one thread. */
export interface Unit {
  /** Names it within its job, for as long as it is pending. */
  key: string;
  /** Anything that JSON can carry. */
  input: unknown;
}

export interface UnitTools {
  kernels: Kernels;
  /** Since the unit was begun. It may choose where a unit stops, never what it finds on the way. */
  seconds(): number;
}

export interface UnitResult {
  /** Anything that JSON can carry. */
  answer: unknown;
  evaluations: number;
}

/** For a kind whose members can also advance side by side, from one barrier to the next. */
export interface Lockstep<Progress> {
  members(progress: Progress): readonly Member[];
  guidance(spec: JobSpec, progress: Progress): Guidance;
  prepare(spec: JobSpec, kernels: Kernels): Advance;
  /** Throws an InputError that says what is false. `isScored` says that its folds are known to be true. */
  checkOutcome(
    spec: JobSpec,
    before: Member,
    outcome: Outcome,
    guidance: Guidance,
    isScored?: boolean,
  ): void;
  /** `replaced` are the members that are no longer what their outcomes say. */
  pass(
    spec: JobSpec,
    progress: Progress,
    outcomes: readonly Outcome[],
    seconds: number,
  ): { progress: Progress; replaced: number[] };
  /** The population that suits so many threads, if the job leaves it open. */
  populationFor(spec: JobSpec, progress: Progress, threads: number): number;
  /** Adds or drops members between two intervals, and notes that in the schedule. */
  resize(spec: JobSpec, progress: Progress, population: number): Progress;
  /** Between two intervals of a replay, changes the members as its schedule says. */
  replay(spec: JobSpec, progress: Progress): Progress;
  schedule(progress: Progress): readonly Decision[];
  /** Whether the job's limits shape its work, so that a replay needs its schedule even if that is empty. */
  fitsToLimit(spec: JobSpec, progress: Progress): boolean;
  /** Whether the next interval should go to one thread, to many, or to whichever suits the cluster. */
  size(spec: JobSpec, progress: Progress): 'small' | 'medium' | 'large';
}

/**
 * For a kind whose work can be cut into any number of pieces. Neither these nor `take` look at the
 * other pieces that are out, so an answer costs the same on any number of threads. They and `take`
 * change the record of lent pieces in place, after which the progress that they were given is void.
 */
export interface Lending<Progress> {
  /** Lends up to `count` pieces, and cuts more ahead. Undefined at a stage that has no pieces. */
  lend(
    spec: JobSpec,
    progress: Progress,
    count: number,
  ): { progress: Progress; units: Unit[]; hasMore: boolean } | undefined;
  /** For a unit that will not be answered. */
  takeBack(progress: Progress, key: string): Progress;
}

export interface JobKind<Progress extends Tally = Tally> {
  /** The fields that it adds to a spec. */
  options: readonly string[];
  /** Throws an InputError for a job that could not be run. */
  check(spec: JobSpec): void;
  /** Whether `start` looks at the number of threads. */
  needsThreads(spec: JobSpec): boolean;
  /** What there is to show before any work is done. */
  initial(spec: JobSpec): Progress;
  /** Fills in what the spec left open. */
  start(spec: JobSpec, threads: number): { spec: JobSpec; progress: Progress };

  /** The units that can be run now, lent ones too, in any order. A job that has not stopped has at least one. */
  pending(spec: JobSpec, progress: Progress): Unit[];
  run(spec: JobSpec, input: unknown, tools: UnitTools): UnitResult;
  /** Checks the answer to a pending unit and takes it in. Throws an InputError if it is false. */
  take(spec: JobSpec, progress: Progress, key: string, answer: unknown): Progress;
  stopReason(spec: JobSpec, progress: Progress): StopReason | undefined;
  lockstep?: Lockstep<Progress>;
  lending?: Lending<Progress>;

  findings?(spec: JobSpec, progress: Progress): Findings | undefined;
  /** Without what only going on would need. */
  trimmed(progress: Progress): Progress;
  /** Makes up for what `trimmed` took, if it took anything, so that the job can go on. */
  untrimmed(spec: JobSpec, progress: Progress): Progress;
  toJson(progress: Progress): unknown;
  /** Throws an InputError if it is malformed or its result is false. */
  fromJson(spec: JobSpec, json: unknown, searchVersion: number): Progress;
}

export type KindOf = (spec: JobSpec) => JobKind;
