// Kinds of job, and how this folder fits together. A coordinator and its agents know the science
// only through `JobKind`. A job's state is its progress, and its work goes round this loop:
//
//   progress --pending--> units --run, on any thread--> answers --take--> progress
//
// A kind may also offer one of two ways to use many threads:
//
//   kind             finds                        uses many threads by
//   fold.ts          the lowest fold              `Lockstep` (population.ts)
//   thermo.ts        a sampled density of states  `Lockstep`
//   exact.ts         a proof                      `Lending` (lent-pieces.ts, piece-time.ts)
//   enumeration.ts   the exact density of states  `Lending`
//
// kinds.ts picks the kind for a spec. json.ts and the *-json.ts files write progress and read it
// back. Every function is pure, except for the clock that `run` is given and the record of lent
// pieces.

import type { Kernels } from '../kernel/kernel.js';
import type { Advance, Guidance, Member, Outcome } from '../search/algorithm.js';
import type { JobSpec } from '../search/job-spec.js';
import type { StopReason, Tally } from '../search/progress.js';
import type { Decision } from '../search/schedule.js';
import type { Findings } from './findings.js';

/** A part of a job's work, for one thread. */
export interface Unit {
  /** Identifies the unit within its job, for as long as the unit is pending. */
  key: string;
  /** Anything that JSON can carry. */
  input: unknown;
}

export interface UnitTools {
  kernels: Kernels;
  /**
   * The time since the unit began. It may decide where a unit stops, but never what the unit finds
   * on the way.
   */
  seconds(): number;
}

export interface UnitResult {
  /** Anything that JSON can carry. */
  answer: unknown;
  evaluations: number;
}

/**
 * For a kind with a population whose members can advance on separate threads. All members run for
 * one interval, and then wait at a barrier, where `pass` combines their outcomes.
 */
export interface Lockstep<Progress> {
  members(progress: Progress): readonly Member[];
  guidance(spec: JobSpec, progress: Progress): Guidance;
  prepare(spec: JobSpec, kernels: Kernels): Advance;
  /**
   * Throws an InputError that says what is wrong with an outcome. `isScored` means that its folds
   * have been checked already.
   */
  checkOutcome(
    spec: JobSpec,
    before: Member,
    outcome: Outcome,
    guidance: Guidance,
    isScored?: boolean,
  ): void;
  /**
   * Passes a barrier. `replaced` lists the members that it changed, which so differ from their
   * outcomes.
   */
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
 * For a kind whose work can be cut into any number of pieces, which are lent to threads. `lend`,
 * `takeBack` and the kind's `take` need not look at the other lent pieces, so an answer costs the
 * same on any number of threads. All three change the record of lent pieces in place, so the
 * progress that they were given must not be used again.
 */
export interface Lending<Progress> {
  /**
   * Lends up to `count` pieces, and cuts some spare pieces for later. Undefined at a stage that has
   * no pieces.
   */
  lend(
    spec: JobSpec,
    progress: Progress,
    count: number,
  ): { progress: Progress; units: Unit[]; hasMore: boolean } | undefined;
  /** Frees the piece of a unit that will not be answered. */
  takeBack(progress: Progress, key: string): Progress;
}

export interface JobKind<Progress extends Tally = Tally> {
  /** The fields that this kind adds to a spec. */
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
  /** Drops the parts of the progress that are needed only to resume the job. */
  trimmed(progress: Progress): Progress;
  /** Rebuilds what `trimmed` dropped, if anything, so that the job can be resumed. */
  untrimmed(spec: JobSpec, progress: Progress): Progress;
  toJson(progress: Progress): unknown;
  /** Throws an InputError if the JSON is malformed or its result is false. */
  fromJson(spec: JobSpec, json: unknown, searchVersion: number): Progress;
}

export type KindOf = (spec: JobSpec) => JobKind;
