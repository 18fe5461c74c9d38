// The jobs of a coordinator, in their batches. A job is in memory only while it runs or its latest
// state is unsaved; checkpoints.ts holds those.

import { EventEmitter } from 'node:events';
import { InputError } from '../shared/errors.js';
import { newJobId } from '../shared/ids.js';
import { forEachPaced, Sequence } from '../shared/pacing.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { grouped, plural } from '../shared/text.js';
import { type CheckpointParts, Checkpoints } from './checkpoints.js';
import { isStandIn, type Job, type JobEntry, noSuchJob } from './job.js';

const RECENT_JOBS = 50;

export interface QueueParts extends CheckpointParts {
  maxQueue: number;
}

/** The jobs of one submission. */
export interface Batch {
  id: string;
  jobIds: string[];
  unfinished: number;
  /** When the latest of its jobs ended, in milliseconds since 1970. */
  endedAt: number;
}

export class JobQueue {
  readonly checkpoints: Checkpoints;
  /** Emits a job's id when it has ended, and has been saved if it could be. */
  readonly ends = new EventEmitter().setMaxListeners(0);
  unfinished = 0;
  /** The jobs that ended last, newest last. */
  recent: string[] = [];
  private readonly batches = new Map<string, Batch>();
  /** Stand-ins for unfinished jobs that cannot be read. They count as ended, but not in the store. */
  private readonly setAside = new Map<string, Job>();
  /** Jobs that are being resumed. They count as stopped until all of them are saved. */
  private readonly reopening = new Set<string>();
  private readonly changes = new Sequence();
  private nextOrder = 1;

  constructor(private readonly parts: QueueParts) {
    this.checkpoints = new Checkpoints(parts, this.changes, (jobs) => this.announceEnds(jobs));
    const entries = [...parts.store.entries.values()].sort((a, b) => a.order - b.order);
    for (const entry of entries) {
      const batch = this.batches.get(entry.batchId) ?? emptyBatch(entry.batchId);
      this.batches.set(batch.id, batch);
      batch.jobIds.push(entry.id);
      batch.endedAt = Math.max(batch.endedAt, entry.endedAt);
      if (entry.endedAt === 0) this.countUnfinished(batch, 1);
      this.nextOrder = entry.order + 1;
    }
    this.recent = entries
      .filter(({ endedAt }) => endedAt > 0)
      .slice(-RECENT_JOBS)
      .map(({ id }) => id);
  }

  get size(): number {
    return this.parts.store.entries.size;
  }

  allBatches(): Batch[] {
    return [...this.batches.values()];
  }

  batch(batchId: string): Batch | undefined {
    return this.batches.get(batchId);
  }

  /** The job itself, if the store's record is not the latest word on it. */
  inMemory(jobId: string): Job | undefined {
    return this.checkpoints.held.get(jobId) ?? this.setAside.get(jobId);
  }

  /** Undefined for a job that has been deleted. For a job that is not in memory, each save gives a new object. */
  entry(jobId: string): JobEntry | undefined {
    return this.inMemory(jobId) ?? this.parts.store.entries.get(jobId);
  }

  bytesOf(jobId: string): number {
    return this.parts.store.bytesOf(jobId);
  }

  hasStopped(jobId: string): boolean {
    return (
      this.reopening.has(jobId) ||
      Boolean(this.inMemory(jobId)?.stopReason) ||
      this.entry(jobId)?.endedAt !== 0
    );
  }

  isSetAside(jobId: string): boolean {
    return this.setAside.has(jobId);
  }

  /** The jobs of a batch, or the one job, that `id` names. */
  jobIdsOf(id: string): readonly string[] {
    const jobIds = this.batches.get(id)?.jobIds ?? (this.entry(id) && [id]);
    if (!jobIds) throw noSuchJob(id);
    return jobIds;
  }

  async find(jobId: string): Promise<Job> {
    for (;;) {
      const entry = this.entry(jobId);
      if (!entry) throw noSuchJob(jobId);
      const job = this.inMemory(jobId) ?? (await this.parts.store.read(jobId));
      // It may have started, or ended, while it was being read.
      if (entry === this.entry(jobId)) return job;
    }
  }

  checkRoomFor(jobs: number): void {
    const { maxQueue } = this.parts;
    if (this.unfinished + jobs <= maxQueue) return;
    throw new InputError(
      `the queue holds ${grouped(this.unfinished)} of at most ${plural(maxQueue, 'job')} and cannot take ` +
        `${grouped(jobs)} more; wait, cancel some, or raise the coordinator's --max-queue`,
    );
  }

  /** Adds all of the jobs, durably, or none. `specs` must not be empty. A batch that exists is left as it is. */
  add(batchId: string, specs: readonly JobSpec[]): Promise<{ batch: Batch; isNew: boolean }> {
    const { store } = this.parts;
    return this.changes.run(async () => {
      const known = this.batches.get(batchId);
      if (known) return { batch: known, isNew: false };
      this.checkRoomFor(specs.length);
      const ids = new Set<string>();
      await forEachPaced(specs, () => {
        let id = newJobId();
        while (ids.has(id) || store.entries.has(id)) id = newJobId();
        ids.add(id);
      });
      const batch = { ...emptyBatch(batchId), jobIds: [...ids] };
      const [first, submittedAt] = [this.nextOrder, this.parts.date()];
      function* jobs(): Generator<Job> {
        for (const [at, id] of batch.jobIds.entries()) {
          const order = first + at;
          yield { id, batchId, order, endedAt: 0, submittedAt, spec: specs[at], stopReason: '' };
        }
      }
      await store.save(jobs());
      this.nextOrder += specs.length;
      this.batches.set(batchId, batch);
      this.countUnfinished(batch, specs.length);
      return { batch, isNew: true };
    });
  }

  /**
   * Replaces jobs of one batch that have ended by what `change` makes of them, all durably or none.
   * Resolves with the number of those that go on, which are the ones without a stop reason.
   */
  reopen(jobIds: readonly string[], change: (job: Job) => Job | undefined): Promise<number> {
    const [replaced, goingOn] = [[] as string[], this.reopening];
    const replace = async (): Promise<number> => {
      await this.parts.store.save(this.changedJobs(jobIds, change, replaced, goingOn));
      for (const jobId of replaced) this.checkpoints.forget(jobId);
      this.recent = this.recent.filter((jobId) => !goingOn.has(jobId));
      const batch = this.batches.get(this.entry(replaced[0])?.batchId ?? '');
      if (batch) this.countUnfinished(batch, goingOn.size);
      return goingOn.size;
    };
    return this.changes.run(() => replace().finally(() => goingOn.clear()));
  }

  /** Returns its batch. */
  markStopped(job: Job): Batch {
    const batch = this.batches.get(job.batchId) as Batch;
    batch.endedAt = this.parts.date();
    this.countUnfinished(batch, -1);
    if (isStandIn(job)) {
      this.setAside.set(job.id, { ...job, endedAt: batch.endedAt });
      this.announceEnds([job]);
    } else this.checkpoints.markChanged(job);
    return batch;
  }

  /** Forgets the jobs that `choose` gives, which must have ended. It is asked once no change is under way. */
  remove(choose: () => readonly string[]): Promise<number> {
    return this.changes.run(async () => {
      const jobIds = choose();
      const batchIds = new Set<string>();
      await forEachPaced(jobIds, (jobId) => batchIds.add(this.entry(jobId)?.batchId ?? ''));
      await this.parts.store.remove(jobIds);
      for (const jobId of jobIds) {
        this.checkpoints.forget(jobId);
        this.setAside.delete(jobId);
      }
      this.recent = this.recent.filter((jobId) => this.entry(jobId));
      for (const batchId of batchIds) {
        const batch = this.batches.get(batchId) as Batch;
        // A new array, since the old one may still be walked through.
        batch.jobIds = batch.jobIds.filter((jobId) => this.entry(jobId));
        if (batch.jobIds.length === 0) this.batches.delete(batchId);
      }
      return jobIds.length;
    });
  }

  private async *changedJobs(
    jobIds: readonly string[],
    change: (job: Job) => Job | undefined,
    replaced: string[],
    goingOn: Set<string>,
  ): AsyncGenerator<Job> {
    for (const jobId of jobIds) {
      const job = this.entry(jobId)?.endedAt ? await this.find(jobId) : undefined;
      const changed = job && !isStandIn(job) && change(job);
      if (!changed) continue;
      replaced.push(jobId);
      if (!changed.stopReason) goingOn.add(jobId);
      this.checkRoomFor(goingOn.size);
      yield changed;
    }
  }

  private countUnfinished(batch: Batch, change: number): void {
    batch.unfinished += change;
    this.unfinished += change;
  }

  private announceEnds(jobs: readonly Job[]): void {
    this.recent = [...this.recent, ...jobs.map(({ id }) => id)].slice(-RECENT_JOBS);
    for (const { id } of jobs) this.ends.emit(id);
  }
}

function emptyBatch(id: string): Batch {
  return { id, jobIds: [], unfinished: 0, endedAt: 0 };
}
