// Which job of a batch is the next to start, and getting it from the store in time.

import { EnvironmentError, InputError } from '../shared/errors.js';
import type { Log } from '../shared/plumbing/log/log.js';
import type { JobQueue } from './job-queue.js';
import type { Job } from './job.js';
import type { ActiveBatch } from './turns.js';

export interface NextJobsParts {
  queue: JobQueue;
  log: Log;
  isRunning(jobId: string): boolean;
  onRead(active: ActiveBatch): void;
  onFailure(active: ActiveBatch): void;
}

export class NextJobs {
  /** Why the latest read failed; empty if it did not. */
  problem = '';

  constructor(private readonly parts: NextJobsParts) {}

  /** The first job of a batch that has neither started nor stopped. */
  idOf(active: ActiveBatch): string | undefined {
    const { jobIds } = active;
    while (active.next < jobIds.length && this.hasHadTurn(jobIds[active.next])) active.next++;
    return jobIds.at(active.next);
  }

  /** That job, if it has been read. If not, `onRead` or `onFailure` will follow. */
  peek(active: ActiveBatch): Job | undefined {
    const jobId = this.idOf(active);
    if (jobId === undefined) return undefined;
    const job = active.readAhead.get(this.parts.queue, jobId);
    if (!job) this.read(active);
    return job;
  }

  /** Moves past the job that `peek` gave. */
  advance(active: ActiveBatch): void {
    const { readAhead, jobIds } = active;
    readAhead.delete(jobIds[active.next++]);
    if (readAhead.isLow && active.next < jobIds.length) this.read(active);
  }

  private hasHadTurn(jobId: string): boolean {
    return this.parts.isRunning(jobId) || this.parts.queue.hasStopped(jobId);
  }

  private *upcomingOf({ jobIds, next }: ActiveBatch): Generator<string> {
    for (let at = next; at < jobIds.length; at++) {
      if (!this.hasHadTurn(jobIds[at])) yield jobIds[at];
    }
  }

  private read(active: ActiveBatch): void {
    const { parts } = this;
    const onRead = (hasRead: boolean): void => {
      if (!hasRead) return;
      this.problem = '';
      parts.onRead(active);
    };
    const onFailure = (error: unknown): void => {
      parts.onFailure(active);
      // The job was cancelled and deleted meanwhile.
      if (error instanceof InputError) return;
      if (!(error instanceof EnvironmentError)) throw error;
      if (error.message !== this.problem) parts.log.error(error.message);
      this.problem = error.message;
    };
    void active.readAhead.read(parts.queue, this.upcomingOf(active)).then(onRead, onFailure);
  }
}
