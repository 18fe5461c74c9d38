// The snapshot that the live page polls.

import { findingsOf } from '../shared/plumbing/formats/job-result.js';
import { secondsLeft } from '../shared/plumbing/formats/outlook.js';
import { type BatchLine, type LiveView, toJobView } from '../shared/plumbing/page/views.js';
import type { JobStatus } from '../shared/science/jobs/job-status.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { Activity } from './activity.js';
import type { Coordinator } from './coordinator.js';
import { statusOf } from './status.js';

/** Of those that run, those that are next, and those that ended last. */
const LISTED_JOBS = { running: 1024, next: 25, ended: 25 };

function nextJobIds({ queue, scheduler }: Coordinator): string[] {
  const next: string[] = [];
  for (const batchId of scheduler.activeBatchIds()) {
    const jobIds = queue.jobIdsOf(batchId);
    const first = jobIds.indexOf(scheduler.nextOf(batchId) ?? '');
    const some = first < 0 ? [] : jobIds.slice(first, first + LISTED_JOBS.next - next.length);
    if (next.push(...some.filter((jobId) => !queue.hasStopped(jobId))) === LISTED_JOBS.next) break;
  }
  return next;
}

/** An exhaustive search may end before its limits, by a guess from the share that it has done. */
function secondsToEnd(status: JobStatus): number | undefined {
  const { outlook } = status.spec.kind ? findingsOf(status) : {};
  const guess = outlook?.done ? (outlook.seconds * (1 - outlook.done)) / outlook.done : Infinity;
  return [Math.min(guess, secondsLeft(status))].find(Number.isFinite);
}

function batchLines({ queue, scheduler }: Coordinator): BatchLine[] {
  return [...scheduler.activeBatchIds()]
    .flatMap((batchId) => queue.batch(batchId) ?? [])
    .filter(({ jobIds }) => jobIds.length > 1)
    .slice(0, LISTED_JOBS.next)
    .map(({ id, jobIds, unfinished }) => ({
      batchId: id,
      jobs: jobIds.length,
      ended: jobIds.length - unfinished,
    }));
}

function rowOf(status: JobStatus): LiveView['jobs'][number] {
  const { jobId, spec, state, stopReason, best, seconds, intervals } = status;
  return {
    jobId,
    name: spec.name,
    residues: spec.sequence.length,
    kind: spec.kind || 'fold',
    state,
    stopReason,
    secondsLeft: state === 'running' && intervals > 0 ? secondsToEnd(status) : undefined,
    energy: intervals > 0 ? fromMillionths(best[0].energy) : undefined,
    seconds,
  };
}

export async function snapshot(
  coordinator: Coordinator,
  activity: Activity,
  chosenId: string,
): Promise<LiveView> {
  const { queue, roster, scheduler } = coordinator;
  const listed = [
    ...[...scheduler.runs.keys()].slice(0, LISTED_JOBS.running),
    ...nextJobIds(coordinator),
    // These have stopped, and their ends are being saved.
    ...queue.checkpoints.endingIds().slice(0, LISTED_JOBS.ended),
    ...queue.recent.slice(-LISTED_JOBS.ended).reverse(),
  ];
  const jobs: LiveView['jobs'] = [];
  for (const jobId of listed) {
    if (queue.entry(jobId)) jobs.push(rowOf(await statusOf(coordinator, jobId, false)));
  }
  const shownId = [chosenId, ...listed].find((jobId) => queue.entry(jobId));
  const job = shownId === undefined ? undefined : toJobView(await statusOf(coordinator, shownId));
  const shown = scheduler.runs.get(shownId ?? '')?.job;
  const members = shown?.progress.intervals
    ? coordinator.kindOf(shown.spec).lockstep?.members(shown.progress)
    : [];
  return {
    jobCount: queue.size,
    unfinished: queue.unfinished,
    jobs,
    batches: batchLines(coordinator),
    job,
    energies: members?.map(({ energy }) => fromMillionths(energy)) ?? [],
    agents: Array.from(roster.peers, (peer) => activity.viewOf(peer, scheduler.workOn(peer))),
  };
}
