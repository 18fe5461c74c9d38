// Jobs without their members, which is all that a status needs. Watchers and the live page ask for the
// same few jobs several times a second, and a large one takes a tenth of a second to read.

import type { KindOf } from '../shared/science/jobs/kind.js';
import type { JobQueue } from './job-queue.js';
import type { Job, JobEntry } from './job.js';

/** More than the live page lists. */
const REMEMBERED = 128;

export class Summaries {
  private readonly known = new Map<JobEntry, Promise<Job>>();

  constructor(
    private readonly queue: JobQueue,
    private readonly kindOf: KindOf,
  ) {}

  async of(jobId: string): Promise<Job> {
    const { queue, known } = this;
    const entry = queue.entry(jobId);
    if (!entry || queue.inMemory(jobId)) return queue.find(jobId);
    const summary = known.get(entry) ?? queue.find(jobId).then((job) => this.trimmed(job));
    known.delete(entry);
    known.set(entry, summary);
    const [oldest] = known.keys();
    if (known.size > REMEMBERED) known.delete(oldest);
    return summary.catch((error: unknown) => {
      known.delete(entry);
      throw error;
    });
  }

  private trimmed(job: Job): Job {
    return { ...job, progress: job.progress && this.kindOf(job.spec).trimmed(job.progress) };
  }
}
