// What an agent needs of its threads.

import type { Guidance, Member, Outcome } from '../shared/science/search/algorithm.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';

export interface MemberWork {
  /** The same for all work of one job, so that a thread prepares it once. */
  jobKey: string;
  spec: JobSpec;
  guidance: Guidance;
  member: Member;
}

/** A leased unit, or one interval of one member. */
export type Work = string | MemberWork;

export function isMemberWork(work: Work): work is MemberWork {
  return typeof work !== 'string';
}

/** With none of `outcome`, `answer` and `failure`, the task's time ran out. */
export interface TaskResult {
  outcome?: Outcome;
  answer?: string;
  failure?: string;
  evaluations: number;
  seconds: number;
}

export interface Task {
  work: Work;
  /** Threads are shared evenly among batches. */
  batchId: string;
  /** 0 for no limit. */
  mostSeconds: number;
  /** Once this is true, the task is dropped and `done` is not called. */
  isAbandoned(): boolean;
  done(result: TaskResult): void;
}

export interface Workforce {
  readonly threads: number;
  /** Never calls `done` before it has returned. */
  run(tasks: readonly Task[]): void;
}
