import { type Job, type Jobs, type JobStore, noSuchJob } from '../job.js';

/** For a run that keeps nothing. */
export class MemoryStore implements JobStore {
  readonly entries = new Map<string, Job>();

  bytesOf(): number {
    return 0;
  }

  read(jobId: string): Promise<Job> {
    const job = this.entries.get(jobId);
    return job ? Promise.resolve({ ...job }) : Promise.reject(noSuchJob(jobId));
  }

  async save(jobs: Jobs): Promise<void> {
    for await (const job of jobs) this.entries.set(job.id, { ...job });
  }

  remove(jobIds: readonly string[]): Promise<void> {
    for (const jobId of jobIds) this.entries.delete(jobId);
    return Promise.resolve();
  }
}
