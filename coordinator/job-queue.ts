// The jobs of a coordinator, in their batches, and the duty to keep them in the store. A job is in
// memory only while it runs or its latest state is unsaved.

import { EnvironmentError, InputError } from '../shared/errors.js';
import { isBatchId, newJobId } from '../shared/ids.js';
import type { Log } from '../shared/plumbing/log/log.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { grouped, plural, quote } from '../shared/text.js';
import type { Job, JobEntry, JobStore } from './job.js';

const RECENT_JOBS = 50;

export interface QueueParts {
  store: JobStore;
  maxQueue: number;
  log: Log;
  /** Milliseconds, on a clock that never goes back. */
  now(): number;
  /** Milliseconds since 1970. */
  date(): number;
}

/** The jobs of one submission. */
export interface Batch {
  id: string;
  jobIds: string[];
  unfinished: number;
  /** When the latest of its jobs ended. */
  endedAt: number;
}

export class JobQueue {
  /** Why the last save failed; empty if it did not. */
  storageProblem = '';
  unfinished = 0;
  /** The jobs that ended last, newest last. */
  recent: string[] = [];
  private readonly batches = new Map<string, Batch>();
  /** In the order in which they ended. */
  private readonly endedBatches = new Set<Batch>();
  private readonly held = new Map<string, Job>();
  private readonly unsaved = new Set<Job>();
  /** Jobs that have stopped since the last save. Clients hear of them after the next. */
  readonly stopped: Job[] = [];
  private unsavedSince = 0;
  private nextOrder = 1;

  constructor(private readonly parts: QueueParts) {
    const entries = [...parts.store.entries.values()].sort((a, b) => a.order - b.order);
    for (const entry of entries) this.enter(entry);
    const ended = [...this.batches.values()].filter(({ unfinished }) => unfinished === 0);
    for (const batch of ended.sort((a, b) => a.endedAt - b.endedAt)) this.endedBatches.add(batch);
    this.recent = entries
      .filter(({ endedAt }) => endedAt > 0)
      .slice(-RECENT_JOBS)
      .map(({ id }) => id);
  }

  get size(): number {
    return this.parts.store.entries.size;
  }

  get unsavedSeconds(): number {
    return this.unsaved.size > 0 ? (this.parts.now() - this.unsavedSince) / 1000 : 0;
  }

  allBatches(): Batch[] {
    return [...this.batches.values()];
  }

  batch(batchId: string): Batch | undefined {
    return this.batches.get(batchId);
  }

  /** Undefined for a job that has been deleted. */
  entry(jobId: string): JobEntry | undefined {
    return this.held.get(jobId) ?? this.parts.store.entries.get(jobId);
  }

  hasStopped(jobId: string): boolean {
    return Boolean(this.held.get(jobId)?.stopReason) || this.entry(jobId)?.endedAt !== 0;
  }

  /** The jobs of a batch, or the one job, that `id` names. */
  jobIdsOf(id: string): readonly string[] {
    const jobIds = this.batches.get(id)?.jobIds ?? (this.entry(id) && [id]);
    if (jobIds) return jobIds;
    throw new InputError(
      `there is no ${isBatchId(id) ? 'batch' : 'job'} ${quote(id)}; "firefold jobs" lists them`,
    );
  }

  find(jobId: string): Job {
    if (!this.entry(jobId)) {
      throw new InputError(`there is no job ${quote(jobId)}; "firefold jobs" lists them`);
    }
    return this.held.get(jobId) ?? this.parts.store.read(jobId);
  }

  checkRoomFor(jobs: number): void {
    const { maxQueue } = this.parts;
    if (this.unfinished + jobs <= maxQueue) return;
    throw new InputError(
      `the queue holds ${grouped(this.unfinished)} of at most ${plural(maxQueue, 'job')} and cannot take ` +
        `${grouped(jobs)} more; wait, cancel some, or raise the coordinator's --max-queue`,
    );
  }

  /** Adds all of the jobs, durably, or none. There must be at least one. */
  add(batchId: string, specs: readonly JobSpec[]): Batch {
    const { store } = this.parts;
    this.checkRoomFor(specs.length);
    const ids = new Set<string>();
    while (ids.size < specs.length) {
      const id = newJobId();
      if (!store.entries.has(id)) ids.add(id);
    }
    const [first, submittedAt] = [this.nextOrder, this.parts.date()];
    function* jobs(): Generator<Job> {
      let at = 0;
      for (const id of ids) {
        yield {
          id,
          batchId,
          order: first + at,
          endedAt: 0,
          submittedAt,
          spec: specs[at++],
          stopReason: '',
        };
      }
    }
    store.save(jobs());
    for (const id of ids) this.enter(store.entries.get(id) as JobEntry);
    return this.batches.get(batchId) as Batch;
  }

  /** Replaces jobs that have ended, all durably or none. Those without a stop reason go on. */
  reopen(batch: Batch, jobs: Iterable<Job>): number {
    const [replaced, goingOn] = [[] as string[], new Set<string>()];
    const checkRoom = (): void => this.checkRoomFor(goingOn.size);
    function* noted(): Generator<Job> {
      for (const job of jobs) {
        replaced.push(job.id);
        if (!job.stopReason) goingOn.add(job.id);
        checkRoom();
        yield job;
      }
    }
    this.parts.store.save(noted());
    for (const jobId of replaced) this.release(jobId);
    this.recent = this.recent.filter((jobId) => !goingOn.has(jobId));
    this.unfinished += goingOn.size;
    batch.unfinished += goingOn.size;
    if (batch.unfinished > 0) this.endedBatches.delete(batch);
    return goingOn.size;
  }

  /** From now until its end is saved, this object is the job. */
  markChanged(job: Job): void {
    if (this.unsaved.size === 0) this.unsavedSince = this.parts.now();
    this.held.set(job.id, job);
    this.unsaved.add(job);
  }

  /** Returns its batch. */
  markStopped(job: Job): Batch {
    const batch = this.batches.get(job.batchId) as Batch;
    this.markChanged(job);
    this.stopped.push(job);
    this.unfinished--;
    batch.endedAt = this.parts.date();
    if (--batch.unfinished === 0) this.endedBatches.add(batch);
    return batch;
  }

  /** A job that cannot be saved goes on in memory, and is tried again at the next call. */
  save(which: 'ended' | 'all'): void {
    const { store, log } = this.parts;
    const stopped = this.stopped.splice(0);
    for (const job of stopped) job.endedAt = this.parts.date();
    this.recent = [...this.recent, ...stopped.map(({ id }) => id)].slice(-RECENT_JOBS);
    const jobs = which === 'all' ? [...this.unsaved] : stopped;
    // While the disk fails, only the regular checkpoints try it.
    if (jobs.length === 0 || (this.storageProblem && which === 'ended')) return;
    try {
      store.save(jobs);
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      if (error.message !== this.storageProblem) log.error(error.message, { job: jobs[0].id });
      this.storageProblem = error.message;
      return;
    }
    for (const job of jobs) {
      this.unsaved.delete(job);
      if (job.endedAt > 0) this.held.delete(job.id);
    }
    if (this.storageProblem) log.info('checkpoints are being written again');
    this.storageProblem = '';
  }

  /** Forgets jobs that have ended. */
  remove(jobIds: readonly string[]): void {
    const batchIds = new Set(jobIds.map((jobId) => this.entry(jobId)?.batchId ?? ''));
    this.parts.store.remove(jobIds);
    for (const jobId of jobIds) this.release(jobId);
    this.recent = this.recent.filter((jobId) => this.entry(jobId));
    for (const batchId of batchIds) {
      const batch = this.batches.get(batchId) as Batch;
      // A new array, since the old one may still be walked through.
      batch.jobIds = batch.jobIds.filter((jobId) => this.entry(jobId));
      if (batch.jobIds.length > 0) continue;
      this.batches.delete(batchId);
      this.endedBatches.delete(batch);
    }
  }

  /** The jobs of the batches that had wholly ended by then. */
  endedBefore(date: number): string[] {
    const old: Batch[] = [];
    for (const batch of this.endedBatches) {
      if (batch.endedAt >= date) break;
      old.push(batch);
    }
    return old.flatMap(({ jobIds }) => jobIds);
  }

  private release(jobId: string): void {
    this.unsaved.delete(this.held.get(jobId) as Job);
    this.held.delete(jobId);
  }

  private enter({ id, batchId, order, endedAt }: JobEntry): void {
    const batch = this.batches.get(batchId) ?? { id: batchId, jobIds: [], unfinished: 0, endedAt };
    this.batches.set(batchId, batch);
    batch.jobIds.push(id);
    batch.endedAt = Math.max(batch.endedAt, endedAt);
    this.nextOrder = order + 1;
    if (endedAt > 0) return;
    batch.unfinished++;
    this.unfinished++;
  }
}
