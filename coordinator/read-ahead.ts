// Reads the next jobs of a batch from the store before their turn comes, so that the scheduler never
// waits for it.

import type { JobQueue } from './job-queue.js';
import type { Job, JobEntry } from './job.js';

const MOST = { jobs: 128, bytes: 2 ** 19 };

export class ReadAhead {
  private jobs = new Map<string, { job: Job; entry: JobEntry | undefined }>();
  isReading = false;

  /** Whether so few are left that `read` is due. */
  get isLow(): boolean {
    return !this.isReading && this.jobs.size <= MOST.jobs / 4;
  }

  /** Undefined if the job has not been read, or has changed since. */
  get(queue: JobQueue, jobId: string): Job | undefined {
    const known = this.jobs.get(jobId);
    return known?.entry === queue.entry(jobId) ? known?.job : undefined;
  }

  delete(jobId: string): void {
    this.jobs.delete(jobId);
  }

  /** Holds the first of these jobs from now on, and no others. False if a read is under way. */
  async read(queue: JobQueue, jobIds: Iterable<string>): Promise<boolean> {
    if (this.isReading) return false;
    this.isReading = true;
    try {
      const wanted = new Set<string>();
      let bytes = 0;
      for (const jobId of jobIds) {
        bytes += queue.bytesOf(jobId);
        if (wanted.size > 0 && (wanted.size === MOST.jobs || bytes > MOST.bytes)) break;
        wanted.add(jobId);
      }
      this.jobs = new Map([...this.jobs].filter(([jobId]) => wanted.has(jobId)));
      for (const jobId of wanted) {
        if (this.get(queue, jobId) || queue.hasStopped(jobId)) continue;
        const entry = queue.entry(jobId);
        this.jobs.set(jobId, { job: await queue.find(jobId), entry });
      }
      return true;
    } finally {
      this.isReading = false;
    }
  }
}
