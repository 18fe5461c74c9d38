// Turns a run's limits into the steps that each member has left, so that the search can end cold.
//
// The estimate comes from the recent pace. It is reviewed a few dozen times in a run of any length,
// and only a review that changes it by much is a decision. That keeps the schedule short.

import type { Limits } from './job-spec.js';
import type { Decision } from './schedule.js';

export interface Counts {
  intervals: number;
  evaluations: number;
  seconds: number;
}

/** What the intervals since the population last changed have taken. Older ones count for less. */
export interface Pace extends Counts {
  /** Of one member. */
  steps: number;
  /** The share of the limit that was spent at the last review, or 0 if there has been none. */
  reviewedAt: number;
}

/** In steps of one member. Each is 0 if there is none. */
export interface Deadline {
  stepsLeft: number;
  period: number;
  /** Of the present period. */
  periodLeft: number;
}

export const NO_PACE: Pace = { intervals: 0, evaluations: 0, seconds: 0, steps: 0, reviewedAt: 0 };
export const NO_DEADLINE: Deadline = { stepsLeft: 0, period: 0, periodLeft: 0 };

/** The search aims to be done by this share of its limit, which leaves room for a wrong estimate. */
const AIM = 0.985;
/** The next review comes when the spent share has doubled, or has grown by this part of the rest. */
const REVIEW = { ofRest: 0.2, leastGap: 0.004 };
/** An estimate is replaced if it is out by this factor. The factor grows with the length of the schedule. */
const TOLERANCE = { least: 1.15, perDecision: 0.002 };
/** The pace is an average over about this part of the intervals so far, and at least so many. */
const MEMORY = { share: 0.04, least: 2 };
/** The first interval includes loading the kernel, and one after a change includes sending members. */
const INTERVALS_BEFORE_REVIEW = 2;
/** A run with a target energy wants its fold early, so it plans for its end only from this share on. */
const PLANNING_WITH_TARGET = 0.25;
/** Of the time that --stall allows. Two anneals in a row must fail before the run stops. */
const PERIOD_OF_STALL = 0.45;
/** The coordinator lets an interval run on for a little longer than this after the time is up. */
const SAFE_OVERRUN_SECONDS = 0.15;
const SAMPLED_INTERVALS = 64;

export function withInterval(pace: Pace, done: Omit<Counts, 'intervals'>, steps: number): Pace {
  const kept = 1 - 1 / (MEMORY.least + MEMORY.share * pace.intervals);
  return {
    ...pace,
    intervals: pace.intervals + 1,
    evaluations: kept * pace.evaluations + done.evaluations,
    seconds: kept * pace.seconds + done.seconds,
    steps: kept * pace.steps + steps,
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

/** To three digits, which keeps the schedule's text short. 0 stands for anything that is no count. */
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
 * The decisions that are due at this barrier, and the pace to go on with. `stepsOf` gives T by
 * interval. Under limits on work alone, nothing here depends on the clock.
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
