import type { Job, JobStore } from '../job.js';

/** For a run that keeps nothing. */
export class MemoryStore implements JobStore {
  readonly entries = new Map<string, Job>();

  read(jobId: string): Job {
    return { ...(this.entries.get(jobId) as Job) };
  }

  save(jobs: Iterable<Job>): void {
    for (const job of jobs) this.entries.set(job.id, { ...job });
  }

  remove(jobIds: readonly string[]): void {
    for (const jobId of jobIds) this.entries.delete(jobId);
  }
}
