// What coordinator and agent need of a transport. None of it promises delivery.

import type { BarrierMessage } from './messages.js';
import type { JobStatus, NewLimits, Submission, Update } from '../../science/jobs/job-status.js';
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
  publish(subjects: readonly string[], barrier: BarrierMessage): void;
}

export interface BarrierSubscriber {
  /** Returns a function that ends the subscription. */
  subscribe(subject: string, hear: (barrier: BarrierMessage) => void): () => void;
}

export interface StreamEntry {
  kind: 'page' | 'lease';
  bytes: Buffer;
}

/**
 * Entries numbered from 1, which outlast any one machine. A call that gets no answer rejects with an
 * EnvironmentError, and may still take effect.
 */
export interface ReplicatedStream {
  /** The numbers of its oldest and newest entries. Creates it if there is none. */
  span(): Promise<{ first: number; last: number }>;
  /** False, with nothing changed, unless the newest entry is number `after`. */
  append(entry: StreamEntry, after: number): Promise<boolean>;
  read(number: number): Promise<StreamEntry | undefined>;
  dropBefore(number: number): Promise<void>;
}

export interface Following {
  /** That of the last update which the caller has. */
  cursor?: number;
  signal?: AbortSignal;
  /** Hears once of each reason why the coordinator cannot be reached. */
  onOutage?: (problem: string) => void;
}

export interface FollowedUpdate extends Update {
  /** Only once the signal has aborted: the jobs still to come that can be shown, as they stand. */
  interrupted?: JobStatus[];
}

/** A coordinator as its clients see it, in this process or another. An `id` names a job or a batch. */
export interface JobService {
  submit(specs: readonly JobSpec[], signal?: AbortSignal): Promise<Submission>;
  /** Ends with the last result, or soon after the signal aborts. */
  follow(id: string, following?: Following): AsyncIterable<FollowedUpdate>;
  list(id?: string): AsyncIterable<JobStatus> | Iterable<JobStatus>;
  /** These two resolve with the number of jobs. */
  cancel(id: string): Promise<number>;
  delete(id: string): Promise<number>;
  close(): Promise<void>;
}

/** A coordinator in another process, whose jobs outlive their client. */
export interface RemoteJobService extends JobService {
  /** Resolves with the number of jobs that have work left. */
  resume(id: string, limits: NewLimits): Promise<number>;
}
