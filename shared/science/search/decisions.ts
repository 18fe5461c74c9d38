// Carries out a run's decisions, whether it has just made them or is replaying them.

import type { Fold } from '../model/conformation.js';
import type { Member } from './algorithm.js';
import { algorithmOf } from './algorithms.js';
import { NO_PACE } from './deadline.js';
import type { JobSpec } from './job-spec.js';
import { NO_BYTES } from './memory.js';
import type { Progress } from './progress.js';
import { type Decision, parseSchedule } from './schedule.js';

/** Where new members come from. */
export interface Ancestry {
  /**
   * New member i is a copy of member i modulo `lines`, or modulo the old population if that is
   * smaller.
   */
  lines: number;
  /** The folds that the members start from after a restart, dealt out in order. */
  folds: readonly Fold[];
}

function resized(
  spec: JobSpec,
  members: readonly Member[],
  population: number,
  lines: number,
): Member[] {
  const algorithm = algorithmOf(spec);
  return Array.from({ length: population }, (_, index) => {
    if (index < members.length) return members[index];
    const original = members[index % Math.min(lines, members.length)];
    return { ...original, index, memory: algorithm.inherited(spec, original.memory) };
  });
}

export function withDecision<Run extends Progress>(
  spec: JobSpec,
  before: Run,
  decision: Decision,
  { lines, folds }: Ancestry = { lines: Infinity, folds: before.best.slice(0, 1) },
): Run {
  const { kind, value } = decision;
  const run = { ...before, schedule: [...before.schedule, decision] };
  switch (kind) {
    case 'population':
      return { ...run, pace: NO_PACE, members: resized(spec, run.members, value, lines) };
    case 'restart': {
      const members = Array.from({ length: value }, (_, index) => {
        const { conformation, energy } = folds[index % folds.length];
        return { index, conformation, energy, memory: NO_BYTES };
      });
      return { ...run, pace: NO_PACE, members, advice: [] };
    }
    case 'stepsLeft':
      return { ...run, deadline: { ...run.deadline, stepsLeft: value } };
    case 'period': {
      const periodLeft = Math.min(value, run.deadline.periodLeft || value);
      return { ...run, deadline: { ...run.deadline, period: value, periodLeft } };
    }
  }
}

const givenSchedules = new WeakMap<JobSpec, Decision[]>();

/** The next decision that a replay is to repeat, if its barrier has come. */
export function dueDecision(
  spec: JobSpec,
  { intervals, schedule }: Progress,
): Decision | undefined {
  if (!spec.schedule) return undefined;
  const given = givenSchedules.get(spec) ?? parseSchedule(spec.schedule);
  givenSchedules.set(spec, given);
  const next = given.at(schedule.length);
  return next && next.interval <= intervals ? next : undefined;
}

/** Repeats the given decisions that are due, up to the first that `mayRepeat` refuses. */
export function withDueDecisions<Run extends Progress>(
  spec: JobSpec,
  before: Run,
  ancestry?: Ancestry,
  mayRepeat: (decision: Decision) => boolean = () => true,
): Run {
  let run = before;
  for (let due; (due = dueDecision(spec, run)) && mayRepeat(due);) {
    run = withDecision(spec, run, due, ancestry);
  }
  return run;
}
