// The jobs of a coordinator, in order, and the duty to keep them on disk.

import { randomBytes } from 'node:crypto';
import { EnvironmentError, InputError, within } from '../shared/errors.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { toProtein } from '../shared/science/model/protein.js';
import { checkSpec } from '../shared/science/search/check-spec.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { initialProgress } from '../shared/science/search/progress.js';
import { quote } from '../shared/text.js';
import type { Job, JobStore } from './job.js';

export interface QueueParts {
  /** Jobs from an earlier process. */
  restored: readonly Job[];
  /** Absent for a run that keeps nothing. */
  store?: JobStore;
  maxQueue: number;
  log: Log;
  /** Milliseconds, on a clock that never goes back. */
  now(): number;
}

export class JobQueue {
  /** Why the last save failed; empty if it did not. */
  storageProblem = '';
  private readonly jobs = new Map<string, Job>();
  private unfinished: Job[];
  private readonly unsaved = new Set<Job>();
  private unsavedSince = 0;
  private nextOrder: number;

  constructor(private readonly parts: QueueParts) {
    const restored = [...parts.restored].sort((a, b) => a.order - b.order);
    for (const job of restored) this.jobs.set(job.id, job);
    this.unfinished = restored.filter((job) => !job.stopReason);
    this.nextOrder = (restored.at(-1)?.order ?? 0) + 1;
  }

  /** The job whose turn it is, then those behind it. */
  get pending(): readonly Job[] {
    return this.unfinished;
  }

  get unsavedSeconds(): number {
    return this.unsaved.size > 0 ? (this.parts.now() - this.unsavedSince) / 1000 : 0;
  }

  all(): Job[] {
    return [...this.jobs.values()];
  }

  find(jobId: string): Job {
    const job = this.jobs.get(jobId);
    if (job) return job;
    throw new InputError(`there is no job ${quote(jobId)}; "firefold jobs" lists them`);
  }

  /** Adds all of the jobs, durably, or none. */
  add(specs: readonly JobSpec[]): Job[] {
    const { maxQueue, store } = this.parts;
    if (this.unfinished.length + specs.length > maxQueue) {
      throw new InputError(
        `the queue holds ${this.unfinished.length} of at most ${maxQueue} jobs and cannot take ` +
          `${specs.length} more; wait, cancel some, or raise the coordinator's --max-queue`,
      );
    }
    const jobs = specs.map((spec): Job => {
      within(`job ${quote(spec.name)}`, () => checkSpec(spec));
      const progress = initialProgress(spec, toProtein(spec));
      const id = `j${randomBytes(6).toString('hex').slice(1)}`;
      return {
        id,
        order: this.nextOrder++,
        submittedAt: Date.now(),
        spec,
        progress,
        stopReason: '',
      };
    });
    try {
      for (const job of jobs) store?.save(job);
    } catch (error) {
      for (const job of jobs) store?.remove(job.id);
      throw error;
    }
    for (const job of jobs) this.jobs.set(job.id, job);
    this.unfinished.push(...jobs);
    return jobs;
  }

  markChanged(job: Job): void {
    if (this.unsaved.size === 0) this.unsavedSince = this.parts.now();
    this.unsaved.add(job);
    if (job.stopReason) this.unfinished = this.unfinished.filter((other) => other !== job);
  }

  /** A job that cannot be saved goes on in memory, and is tried again at the next call. */
  saveChanged(): void {
    const { store, log } = this.parts;
    for (const job of this.unsaved) {
      try {
        store?.save(job);
        this.unsaved.delete(job);
      } catch (error) {
        if (!(error instanceof EnvironmentError)) throw error;
        if (error.message !== this.storageProblem) log.error(error.message, { job: job.id });
        this.storageProblem = error.message;
        return;
      }
    }
    if (this.storageProblem) log.info('checkpoints are being written again');
    this.storageProblem = '';
  }
}
