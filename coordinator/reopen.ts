// Lets a job that has stopped go on, under new limits if it is given any.

import type { NewLimits } from '../shared/science/jobs/job-status.js';
import type { KindOf } from '../shared/science/jobs/kind.js';
import type { Limits } from '../shared/science/search/job-spec.js';
import type { Job } from './job.js';

/** New limits replace the old ones together. The old target stays until it is met or replaced. */
function limitsFor({ spec, stopReason }: Job, { limits, hasLimit, hasTarget }: NewLimits): Limits {
  const keepsTarget = !hasTarget && stopReason !== 'target';
  const { target, optimal } = keepsTarget ? spec.limits : hasTarget ? limits : ({} as Limits);
  return { ...(hasLimit ? limits : spec.limits), target, optimal };
}

/**
 * The job as it is to go on; it is still stopped if it has reached the new limits too. A job that
 * failed or was cancelled goes on even without any. Undefined if the job stays as it is.
 */
export function reopened(
  job: Job,
  given: NewLimits,
  kindOf: KindOf,
  date: number,
): Job | undefined {
  const hasNewLimits = given.hasLimit || given.hasTarget;
  if (!hasNewLimits && job.stopReason !== 'failed' && job.stopReason !== 'cancelled') {
    return undefined;
  }
  const limits = hasNewLimits ? limitsFor(job, given) : job.spec.limits;
  const kind = kindOf(job.spec);
  const isTrimmed = job.progress && kind.lockstep?.members(job.progress).length === 0;
  // A replay's schedule holds only for the limits and the members of the run that it repeats.
  const spec = {
    ...job.spec,
    limits,
    schedule: hasNewLimits || isTrimmed ? undefined : job.spec.schedule,
  };
  kind.check(spec);
  // A job that passed no barrier starts afresh, with all of its time.
  const before = job.progress?.intervals ? job.progress : undefined;
  const stopReason = (before && kind.stopReason(spec, before)) ?? '';
  return {
    ...job,
    spec,
    progress: before && !stopReason ? kind.untrimmed(spec, before) : before,
    stopReason,
    endedAt: stopReason ? job.endedAt || date : 0,
    failure: undefined,
  };
}
