import type { JobSpec } from '../shared/science/search/job-spec.js';
import type { StopReason, Tally } from '../shared/science/search/progress.js';

/** Of the jobs from format 1, which ran in their order, and were each sized for the whole cluster. */
export const MIGRATED_BATCH_ID = 'b00000000001';

/** What stays in memory of a job that is not running. */
export interface JobEntry {
  id: string;
  batchId: string;
  /** Grows with every job that is submitted. */
  order: number;
  /** Milliseconds since 1970; 0 until its end is saved. */
  endedAt: number;
}

/** All that a coordinator knows of a job. */
export interface Job extends JobEntry {
  submittedAt: number;
  spec: JobSpec;
  /** Absent until its turn has come. What it holds beyond the tally is for its kind alone. */
  progress?: Tally;
  stopReason: StopReason | '';
  /** Why it failed. */
  failure?: string;
}

/** The store gives a stand-in for a job that it cannot read. */
export function isStandIn({ submittedAt }: Job): boolean {
  return submittedAt === 0;
}

export interface StartedJob extends Job {
  progress: Tally;
}

/** Throws an EnvironmentError if it cannot do something; what was saved before then stays whole. */
export interface JobStore {
  readonly entries: ReadonlyMap<string, JobEntry>;
  read(jobId: string): Job;
  /** All of them or none. */
  save(jobs: Iterable<Job>): void;
  remove(jobIds: readonly string[]): void;
}
