// What a client is told of a job. proto/firefold/v1/jobs.proto explains the fields.

import type { Fold } from '../model/conformation.js';
import type { JobSpec, Limits } from '../search/job-spec.js';
import type { StopReason, TracePoint } from '../search/progress.js';

export type JobState = 'queued' | 'waiting' | 'running' | 'ended';

export interface JobStatus {
  jobId: string;
  spec: JobSpec;
  state: JobState;
  stopReason: StopReason | '';
  note: string;
  intervals: number;
  evaluations: number;
  seconds: number;
  best: Fold[];
  trace: TracePoint[];
  submittedAt: number;
  batchId: string;
  started: boolean;
  /** `Findings` as JSON, or empty. */
  findings: string;
  population: number;
  schedule: string;
}

/** The limits with which a job is to be resumed. */
export interface NewLimits {
  limits: Limits;
  hasLimit: boolean;
  hasTarget: boolean;
}

export interface Submission {
  batchId: string;
  jobIds: string[];
}

export interface Update {
  results: JobStatus[];
  cursor: number;
  jobs: number;
  ended: number;
  /** Absent from the last update of all. */
  current?: JobStatus;
}
