// What clients are told of a job.

import type { JobState, JobStatus } from '../shared/science/jobs/job-status.js';
import { populationAfter, scheduleToText } from '../shared/science/search/schedule.js';
import { plural } from '../shared/text.js';
import type { Coordinator } from './coordinator.js';
import type { Job } from './job.js';
import type { Run } from './run.js';

const NO_AGENTS = 'waiting for agents; start one with "firefold agent"';
const MORE_AGENTS = 'waiting for more agents to join';
const RESTING = 'paused for a while, to see whether it is the reason why agents were lost';
const NO_NATS =
  'waiting for NATS: no agent hears the barrier; check that NATS is up and the same for all';

/** Empty unless a population that cannot grow leaves threads without work. */
function idleNote(
  { roster, scheduler, queue }: Coordinator,
  { job: { spec }, population, mayGrow }: Run,
): string {
  // A replay must keep its population, and a job without members divides itself among all threads.
  if (mayGrow || spec.schedule || queue.unfinished >= roster.threads) return '';
  const runs = [...scheduler.runs.values()];
  if (runs.length < queue.unfinished || runs.some((run) => run.population === 0)) return '';
  const idle = runs.reduce((left, run) => left - run.population, roster.threads);
  if (idle <= 0) return '';
  const remedy = spec.followsThreads
    ? 'that is the largest default population'
    : 'without --population it would follow the threads';
  return `${idle} of ${roster.threads} threads ${idle === 1 ? 'is' : 'are'} idle, because the job has ${plural(population, 'member')}; ${remedy}`;
}

/** The population and the schedule of the intervals that are done. */
function historyOf(
  coordinator: Coordinator,
  { spec, progress }: Job,
): Pick<JobStatus, 'population' | 'schedule'> {
  const { lockstep } = coordinator.kindOf(spec);
  if (!progress || !lockstep) return { population: progress ? spec.population : 0, schedule: '' };
  const schedule = lockstep
    .schedule(progress)
    .filter(({ interval }) => interval < progress.intervals);
  const isNeeded = schedule.length > 0 || lockstep.fitsToLimit(spec, progress);
  return {
    population: populationAfter(spec.population, schedule),
    schedule: isNeeded ? scheduleToText(schedule) : '',
  };
}

function standingOf(coordinator: Coordinator, job: Job): { state: JobState; note: string } {
  const { roster, scheduler, queue } = coordinator;
  const note = queue.checkpoints.problem || scheduler.nextJobs.problem;
  if (job.endedAt > 0) return { state: 'ended', note: job.failure ?? note };
  // An end is told only once it is saved.
  if (job.stopReason) return { state: job.progress ? 'running' : 'queued', note };
  const run = scheduler.runs.get(job.id);
  if (!run && scheduler.nextOf(job.batchId) !== job.id) return { state: 'queued', note };
  if (roster.peers.size === 0) return { state: 'waiting', note: NO_AGENTS };
  if (run && scheduler.suspects.isResting(run)) return { state: 'waiting', note: RESTING };
  if (run?.barrier?.isStalled) return { state: 'waiting', note: NO_NATS };
  if (run) return { state: 'running', note: note || idleNote(coordinator, run) };
  if (scheduler.isReading(job.batchId)) return { state: 'running', note };
  return scheduler.isBlocked(job.batchId)
    ? { state: 'waiting', note: note || MORE_AGENTS }
    : { state: 'queued', note };
}

/** A list of many jobs can do without findings, which may take a while to work out. */
export async function statusOf(
  coordinator: Coordinator,
  jobId: string,
  hasFindings = true,
): Promise<JobStatus> {
  const job = await coordinator.summaries.of(jobId);
  const { batchId, spec, stopReason, submittedAt, progress } = job;
  const { intervals, evaluations, seconds, best, trace } =
    progress ?? coordinator.kindOf(spec).initial(spec);
  const findings = hasFindings && progress && coordinator.kindOf(spec).findings?.(spec, progress);
  return {
    findings: findings ? JSON.stringify(findings) : '',
    jobId,
    batchId,
    spec,
    ...standingOf(coordinator, job),
    ...historyOf(coordinator, job),
    stopReason: job.endedAt > 0 ? stopReason : '',
    started: progress !== undefined,
    intervals,
    evaluations,
    seconds,
    best: [...best],
    trace: [...trace],
    submittedAt,
  };
}

/** Of a job or batch, or of every job if `id` is empty. Each is read only when it is asked for. */
export async function* statusesOf(coordinator: Coordinator, id: string): AsyncGenerator<JobStatus> {
  const { queue } = coordinator;
  const lists = id ? [queue.jobIdsOf(id)] : queue.allBatches().map(({ jobIds }) => jobIds);
  for (const jobIds of lists) {
    for (const jobId of jobIds) if (queue.entry(jobId)) yield await statusOf(coordinator, jobId);
  }
}
