import type { JobSpec } from '../shared/science/search/job-spec.js';
import type { Progress, StopReason } from '../shared/science/search/progress.js';

/** All that a coordinator knows of a job, and all that its checkpoint holds. */
export interface Job {
  id: string;
  /** Its place in the queue. */
  order: number;
  submittedAt: number;
  spec: JobSpec;
  progress: Progress;
  stopReason: StopReason | '';
}

export interface JobStore {
  /** Throws an EnvironmentError if it cannot; what was saved before then stays whole. */
  save(job: Job): void;
  remove(jobId: string): void;
}
