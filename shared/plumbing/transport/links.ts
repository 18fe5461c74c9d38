// What coordinator and agent need of a transport. None of it promises delivery.

import type { BarrierMessage } from './messages.js';
import type { JobStatus } from '../../science/search/job-status.js';
import type { JobSpec } from '../../science/search/job-spec.js';

/** The sending end of a stream. */
export interface Outlet<Message> {
  send(message: Message): void;
  close(): void;
}

/** The receiving end of a stream. */
export interface Inlet<Message> {
  receive(message: Message): void;
  closed(): void;
}

export interface BarrierPublisher {
  publish(subject: string, barrier: BarrierMessage): void;
}

export interface BarrierSubscriber {
  /** Replaces the subscription before it. */
  subscribe(subject: string, hear: (barrier: BarrierMessage) => void): void;
}

/** A coordinator as its clients see it, in this process or another. */
export interface JobService {
  submit(specs: JobSpec[]): Promise<string[]>;
  /** Resolves with the status at the job's end, or with the latest one if `signal` aborts. */
  watch(jobId: string, show: (status: JobStatus) => void, signal?: AbortSignal): Promise<JobStatus>;
  list(): Promise<JobStatus[]>;
  cancel(jobId: string): Promise<JobStatus>;
  close(): Promise<void>;
}
