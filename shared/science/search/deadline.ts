// Turns a run's limits into the steps that each member has left, so that annealing can finish cooling
// just as the run ends.
//
// The estimate comes from the recent pace. It is reviewed a few dozen times in a run of any length.
// Only a large change is recorded as a decision, which keeps the replay schedule short.

import type { Limits } from './job-spec.js';
import type { Decision } from './schedule.js';

export interface Counts {
  intervals: number;
  evaluations: number;
  seconds: number;
}

/**
 * The work and time of the intervals since the population last changed. Older intervals have less
 * weight in the sums.
 */
export interface Pace extends Counts {
  /** The steps of one member. */
  steps: number;
  /** The share of the limit that was spent at the last review, or 0 if there has been none. */
  reviewedAt: number;
}

/** When folds are due, in steps of one member. A field is 0 if it does not apply. */
export interface Deadline {
  /** Until the run ends. */
  stepsLeft: number;
  /** Under --stall, a new fold is due after each period of this length. */
  period: number;
  /** Until the current period ends. */
  periodLeft: number;
}

export const NO_PACE: Pace = { intervals: 0, evaluations: 0, seconds: 0, steps: 0, reviewedAt: 0 };
export const NO_DEADLINE: Deadline = { stepsLeft: 0, period: 0, periodLeft: 0 };

/** The search aims to be done by this share of its limit, which leaves room for a wrong estimate. */
const AIM = 0.985;
/**
 * The next review comes when the spent share of the limit has doubled, or has grown by `ofRest` of
 * the unspent share (at least `leastGap`), whichever is first.
 */
const REVIEW = { ofRest: 0.2, leastGap: 0.004 };
/** An estimate is replaced if it is out by this factor. The factor grows with the length of the schedule. */
const TOLERANCE = { least: 1.15, perDecision: 0.002 };
/** The pace is averaged over about `least` intervals plus `share` of the intervals so far. */
const PACE_WINDOW = { share: 0.04, least: 2 };
/** The first interval is too slow to go by: it includes loading the kernel or sending members. */
const INTERVALS_BEFORE_REVIEW = 2;
/**
 * A run with a target energy wants its fold early. It plans for its end only once this share of its
 * limit is spent.
 */
const PLANNING_WITH_TARGET = 0.25;
/**
 * A period's share of the time that --stall allows, so that two anneals must fail before the run
 * stops.
 */
const PERIOD_OF_STALL = 0.45;
/** The coordinator lets an interval run on for a little longer than this after the time is up. */
const SAFE_OVERRUN_SECONDS = 0.15;
const SAMPLED_INTERVALS = 64;

export function withInterval(pace: Pace, done: Omit<Counts, 'intervals'>, steps: number): Pace {
  const kept = 1 - 1 / (PACE_WINDOW.least + PACE_WINDOW.share * pace.intervals);
  return {
    intervals: pace.intervals + 1,
    evaluations: kept * pace.evaluations + done.evaluations,
    seconds: kept * pace.seconds + done.seconds,
    steps: kept * pace.steps + steps,
    reviewedAt: pace.reviewedAt,
  };
}

export function afterSteps({ stepsLeft, period, periodLeft }: Deadline, steps: number): Deadline {
  return {
    stepsLeft: Math.max(0, stepsLeft - steps),
    period,
    periodLeft: periodLeft > steps ? periodLeft - steps : period,
  };
}

/** The steps until the next fold is due, or 0 if none is. */
export function stepsUntilDue({ stepsLeft, periodLeft }: Deadline): number {
  return stepsLeft > 0 && periodLeft > 0 ? Math.min(stepsLeft, periodLeft) : stepsLeft + periodLeft;
}

function spentShare(limits: Limits, done: Counts): number {
  const { intervals = Infinity, evaluations = Infinity, seconds = Infinity, stall } = limits;
  return Math.max(
    done.intervals / intervals,
    done.evaluations / evaluations,
    // With --stall alone there is no end to approach, so reviews only grow rarer.
    done.seconds / (stall && seconds === Infinity ? done.seconds + stall : seconds),
  );
}

function isReviewDue({ intervals, reviewedAt }: Pace, spent: number): boolean {
  const gap = Math.min(reviewedAt, Math.max(REVIEW.leastGap, REVIEW.ofRest * (1 - reviewedAt)));
  // The share falls when a run is resumed with a longer limit.
  const isDue = spent >= reviewedAt + gap || spent < reviewedAt;
  return isDue && intervals >= INTERVALS_BEFORE_REVIEW && spent > 0;
}

function stepsOfIntervals(
  from: number,
  count: number,
  stepsOf: (interval: number) => number,
): number {
  const samples = Math.min(Math.ceil(count), SAMPLED_INTERVALS);
  let sum = 0;
  for (let k = 0; k < samples; k++) {
    sum += stepsOf(from + Math.floor(((k + 0.5) * count) / samples));
  }
  return samples > 0 ? (sum * count) / samples : 0;
}

/**
 * Rounds to three digits, which keeps the schedule's text short. Gives 0 unless `steps` is positive
 * and finite.
 */
function rounded(steps: number): number {
  return steps > 0 && steps < Infinity ? Math.round(Number(steps.toPrecision(3))) : 0;
}

function estimatesOf(
  limits: Limits,
  done: RunSoFar,
  stepsOf: (interval: number) => number,
): Pick<Deadline, 'stepsLeft' | 'period'> {
  const { pace } = done;
  const left = (count: keyof Counts): number => AIM * (limits[count] ?? Infinity) - done[count];
  const isWaiting = limits.target !== undefined && spentShare(limits, done) < PLANNING_WITH_TARGET;
  // An interval that is still open soon after the time is up is abandoned, with the fold that it made.
  const overrun = Math.max(
    0,
    (stepsOf(done.intervals) * pace.seconds) / pace.steps - SAFE_OVERRUN_SECONDS,
  );
  const secondsLeft = left('seconds') - overrun;
  const stepsLeft = Math.min(
    (secondsLeft * pace.steps) / pace.seconds,
    (left('evaluations') * pace.steps) / pace.evaluations,
    limits.intervals ? stepsOfIntervals(done.intervals, left('intervals'), stepsOf) : Infinity,
  );
  return {
    stepsLeft: isWaiting ? 0 : secondsLeft > 0 ? rounded(stepsLeft) : done.deadline.stepsLeft,
    period: rounded((PERIOD_OF_STALL * (limits.stall ?? 0) * pace.steps) / pace.seconds),
  };
}

export interface RunSoFar extends Counts {
  pace: Pace;
  deadline: Deadline;
  schedule: readonly Decision[];
}

/**
 * Returns the decisions that are due at this barrier, and the pace to go on with. `stepsOf` gives a
 * member's steps in each interval. If the limits count only work, nothing here depends on the
 * clock.
 */
export function review(
  limits: Limits,
  run: RunSoFar,
  stepsOf: (interval: number) => number,
): { decisions: Decision[]; pace: Pace } {
  const { intervals: interval, pace, deadline, schedule } = run;
  const spent = spentShare(limits, run);
  if (!isReviewDue(pace, spent) || spent >= AIM) return { decisions: [], pace };
  const estimates = estimatesOf(limits, run, stepsOf);
  const tolerance = TOLERANCE.least + TOLERANCE.perDecision * schedule.length;
  const decisions = (['stepsLeft', 'period'] as const)
    .map((kind) => ({ interval, kind, value: estimates[kind] }))
    .filter(
      ({ kind, value }) =>
        Math.max(value, deadline[kind]) > tolerance * Math.min(value, deadline[kind]),
    );
  return { decisions, pace: { ...pace, reviewedAt: spent } };
}
