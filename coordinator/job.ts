import { InputError } from '../shared/errors.js';
import { isBatchId } from '../shared/ids.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import type { StopReason, Tally } from '../shared/science/search/progress.js';
import { quote } from '../shared/text.js';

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

/** The store gives a stand-in for a job that it cannot read. A stand-in is never saved. */
export function isStandIn({ submittedAt }: Job): boolean {
  return submittedAt === 0;
}

export interface StartedJob extends Job {
  progress: Tally;
}

export function noSuchJob(id: string): InputError {
  return new InputError(
    `there is no ${isBatchId(id) ? 'batch' : 'job'} ${quote(id)}; "firefold jobs" lists them`,
  );
}

export type Jobs = Iterable<Job> | AsyncIterable<Job>;

/**
 * Rejects with an EnvironmentError if it cannot do something; what was saved before then stays whole.
 * After an UnavailableError it is another coordinator's, and the last write may or may not be in it.
 */
export interface JobStore {
  /** Each save of a job gives it a new entry. */
  readonly entries: ReadonlyMap<string, JobEntry>;
  /** Roughly what reading the job takes. */
  bytesOf(jobId: string): number;
  read(jobId: string): Promise<Job>;
  /** All of them or none. */
  save(jobs: Jobs): Promise<void>;
  remove(jobIds: readonly string[]): Promise<void>;
}
