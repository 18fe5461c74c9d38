// The jobs whose latest state is only in memory, and the duty to get that state into the store.

import { EnvironmentError, UnavailableError } from '../shared/errors.js';
import type { Sequence } from '../shared/pacing.js';
import type { Log } from '../shared/plumbing/log/log.js';
import type { Job, JobStore } from './job.js';

/** A write takes on no further running job after this long, so that submissions and ends get a turn. */
const WRITE_MS = 250;

export interface CheckpointParts {
  store: JobStore;
  log: Log;
  /** Milliseconds, on a clock that never goes back. */
  now(): number;
  /** Milliseconds since 1970. */
  date(): number;
}

export class Checkpoints {
  /** Why the last save failed; empty if it did not. */
  problem = '';
  /** Jobs that run, or whose latest state is unsaved. */
  readonly held = new Map<string, Job>();
  /** Jobs that have stopped, and whose ends no client may hear of yet. */
  private readonly ending = new Set<Job>();
  /** Since when each job has had changes that no write has taken up. */
  private readonly unsaved = new Map<Job, number>();
  /** The same, for the changes that are being written. */
  private writing = new Map<Job, number>();

  /** `changes` orders everything that changes the store. `onEnded` hears of ends that may be told. */
  constructor(
    private readonly parts: CheckpointParts,
    private readonly changes: Sequence,
    private readonly onEnded: (jobs: Job[]) => void,
  ) {}

  get hasEnds(): boolean {
    return this.ending.size > 0;
  }

  endingIds(): string[] {
    return Array.from(this.ending, ({ id }) => id);
  }

  get unsavedSeconds(): number {
    const now = this.parts.now();
    const times = [...this.unsaved.values(), ...this.writing.values()];
    return (now - times.reduce((oldest, since) => Math.min(oldest, since), now)) / 1000;
  }

  /** Holds the job in memory, in place of its record, until its end is saved. */
  markChanged(job: Job): void {
    this.held.set(job.id, job);
    if (!this.unsaved.has(job)) this.unsaved.set(job, this.parts.now());
    if (job.stopReason) this.ending.add(job);
  }

  forget(jobId: string): void {
    const job = this.held.get(jobId) as Job;
    this.unsaved.delete(job);
    this.ending.delete(job);
    this.held.delete(jobId);
  }

  async saveEnds(): Promise<void> {
    await this.changes.run(() => this.write([...this.ending].values(), new Set(this.ending)));
  }

  /** A job that cannot be saved goes on in memory, and is tried again at the next call. */
  async saveAll(): Promise<void> {
    const { parts, unsaved } = this;
    const due = [...unsaved.keys()];
    // Ends go first and apart, since a store that is full may still take those.
    let isSaved = await this.changes.run(() =>
      this.write(
        [...unsaved.keys()].filter(({ stopReason }) => stopReason).values(),
        new Set(this.ending),
      ),
    );
    let next = 0;
    function* someJobs(): Generator<Job> {
      const until = parts.now() + WRITE_MS;
      do yield due[next++];
      while (next < due.length && parts.now() < until);
    }
    while (isSaved && next < due.length) {
      isSaved = await this.changes.run(() => this.write(someJobs(), new Set()));
    }
    if (!isSaved) return;
    if (this.problem) parts.log.info('checkpoints are being written again');
    this.problem = '';
  }

  /** Saves those of the jobs that need it, and tells the ends of `ended`. False if the store refused. */
  private async write(jobs: IterableIterator<Job>, ended: ReadonlySet<Job>): Promise<boolean> {
    const { parts, unsaved, ending } = this;
    const taken = (this.writing = new Map<Job, number>());
    const endedAt = parts.date();
    function* due(): Generator<Job> {
      for (const job of jobs) {
        // A job that has stopped since this write began is left for the next write of ends.
        if (!unsaved.has(job) || (ending.has(job) && !ended.has(job))) continue;
        taken.set(job, unsaved.get(job) ?? 0);
        unsaved.delete(job);
        // A running job is not copied, because its lent pieces change in place.
        yield ended.has(job) ? { ...job, endedAt } : job;
      }
    }
    try {
      await parts.store.save(due());
      this.tellEnds(
        [...ended].filter((job) => taken.has(job)),
        endedAt,
      );
      for (const job of taken.keys()) if (job.endedAt > 0) this.held.delete(job.id);
      return true;
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      for (const [job, since] of taken) unsaved.set(job, since);
      if (error.message !== this.problem) parts.log.error(error.message);
      this.problem = error.message;
      // Results are told even on a full disk. They are not if another coordinator now has the store.
      if (!(error instanceof UnavailableError)) this.tellEnds([...ended], endedAt);
      return false;
    } finally {
      this.writing = new Map();
    }
  }

  private tellEnds(jobs: Job[], endedAt: number): void {
    for (const job of jobs) {
      job.endedAt = endedAt;
      this.ending.delete(job);
    }
    this.onEnded(jobs);
  }
}
