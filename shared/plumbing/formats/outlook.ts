// What a result says about its end and about running longer, in the words that the terminal and the pages share.

import type { JobStatus } from '../../science/jobs/job-status.js';
import type { TracePoint } from '../../science/search/progress.js';
import { formatSeconds } from '../../text.js';
import type { ExactResult, FoldResult, JobResult } from './job-result.js';

/** A bound that is further from the energy than this part of it says little about the fold. */
const NEAR_BOUND = 0.15;
/** A run that last gained within this first part of its time has had ample time to gain again. */
const LONG_AGO = 0.1;

const STOP_REASONS: Record<JobResult['stopReason'], string> = {
  target: 'the target was reached',
  time: 'the time limit was reached',
  intervals: 'the limit on intervals was reached',
  evaluations: 'the limit on evaluations was reached',
  stall: 'no lower fold came within the time of --stall',
  frozen: 'the leader froze',
  complete: 'the work is complete',
  cancelled: 'the job was cancelled',
  failed: 'the search failed; this is the best fold so far',
  interrupted: 'interrupted; this is the best fold so far',
};

export function describeStop(run: JobResult): string {
  const isOptimum = run.stopReason === 'target' && 'optimal' in run && run.optimal;
  return isOptimum ? 'the optimum was reached' : STOP_REASONS[run.stopReason];
}

/** The method behind the lower bound, and what that method took as given. */
export function describeProof({ proof }: Pick<FoldResult | ExactResult, 'proof'>): string {
  const [method, ...premises] = proof.split('; ');
  return premises.length > 0 ? `${method}, starting from ${premises.join(' and ')}` : method;
}

export function isBoundNear({
  energy,
  lowerBound,
}: Pick<FoldResult | ExactResult, 'energy' | 'lowerBound'>): boolean {
  return energy - lowerBound <= NEAR_BOUND * Math.abs(energy);
}

/** Undefined for a proven fold, or a run too short to have halves. `trace` has energies as users see them. */
export function describeGains(
  { energy, optimal, seconds, lastImproved }: FoldResult,
  trace: readonly TracePoint[],
): string | undefined {
  const halfway = trace.findLast((point) => point.seconds <= seconds / 2);
  if (optimal || !halfway) return undefined;
  const gain = Number((halfway.energy - energy).toFixed(6));
  if (gain > 0) {
    const share = energy < 0 ? ` (${Number(((100 * gain) / -energy).toPrecision(2))}%)` : '';
    return `the second half of the run gained ${gain}${share}, so a run ten times as long is likely to find a lower fold`;
  }
  const advice =
    lastImproved < LONG_AGO * seconds
      ? 'a longer run is unlikely to gain much'
      : 'only a run about ten times as long is likely to gain';
  return `no lower fold since ${formatSeconds(lastImproved)}, so ${advice}`;
}

/** Until the first of its limits, at its pace so far. Infinity if it has none. */
export function secondsLeft({
  spec: { limits },
  seconds,
  intervals,
  evaluations,
}: JobStatus): number {
  const remaining = (limit: number | undefined, done: number): number =>
    limit === undefined ? Infinity : (seconds * (limit - done)) / done;
  return Math.max(
    0,
    Math.min(
      (limits.seconds ?? Infinity) - seconds,
      remaining(limits.intervals, intervals),
      remaining(limits.evaluations, evaluations),
    ),
  );
}
