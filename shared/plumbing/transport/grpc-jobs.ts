// The client of a coordinator's job service.

import { setTimeout as sleep } from 'node:timers/promises';
import { type requestCallback, type ServiceError, status as Code } from '@grpc/grpc-js';
import type { JobsClient } from '../../../proto/generated/firefold/v1/Jobs.js';
import type { JobStatus__Output } from '../../../proto/generated/firefold/v1/JobStatus.js';
import type { SubmitResponse__Output } from '../../../proto/generated/firefold/v1/SubmitResponse.js';
import { EnvironmentError, InputError } from '../../errors.js';
import type { JobSpec } from '../../science/search/job-spec.js';
import type { CoordinatorAccess } from './grpc-access.js';
import type { JobService } from './links.js';
import type { JobStatus } from '../../science/search/job-status.js';
import { CHANNEL_OPTIONS, Jobs } from './proto.js';
import { decodeStatus } from './wire.js';

const CONNECT_MS = 5000;
/** Submitting a thousand jobs writes a thousand files. */
const CALL_MS = 60_000;
/** A watched job sends several statuses a second. */
const SILENCE_MS = 8000;
const RETRY_MS = 300;
const LOST_NOTE = 'lost the coordinator; the job is safe, and this will reconnect';

const CLIENT_OPTIONS = {
  ...CHANNEL_OPTIONS,
  // The coordinator answers no ping while it writes the jobs of a submission.
  'grpc.keepalive_timeout_ms': CALL_MS,
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
};

export class RemoteJobs implements JobService {
  private constructor(
    private readonly client: JobsClient,
    private readonly access: CoordinatorAccess,
  ) {}

  static async connect(access: CoordinatorAccess): Promise<RemoteJobs> {
    const client = new Jobs(access.address, access.credentials, CLIENT_OPTIONS);
    const failure = await new Promise((resolve) =>
      client.waitForReady(Date.now() + CONNECT_MS, resolve),
    );
    if (!failure) return new RemoteJobs(client, access);
    client.close();
    throw new EnvironmentError(
      `no coordinator answers at ${access.address}; check --coordinator, that it is running, ` +
        'and that both sides use TLS (--tls-ca) or neither does',
    );
  }

  async submit(specs: JobSpec[]): Promise<string[]> {
    const { jobIds } = await this.call<SubmitResponse__Output>((options, answer) =>
      this.client.Submit({ specs }, this.access.metadata, options, answer),
    );
    return jobIds;
  }

  async cancel(jobId: string): Promise<JobStatus> {
    const status = await this.call<JobStatus__Output>((options, answer) =>
      this.client.Cancel({ jobId }, this.access.metadata, options, answer),
    );
    return decodeStatus(status);
  }

  async list(): Promise<JobStatus[]> {
    const statuses: JobStatus[] = [];
    const stream = this.client.List({}, this.access.metadata, { deadline: Date.now() + CALL_MS });
    try {
      for await (const status of stream) statuses.push(decodeStatus(status as JobStatus__Output));
    } catch (error) {
      throw this.explain(error as ServiceError);
    }
    return statuses;
  }

  /** Outlasts a restart of the coordinator. */
  async watch(
    jobId: string,
    show: (status: JobStatus) => void,
    signal?: AbortSignal,
  ): Promise<JobStatus> {
    let latest: JobStatus | undefined;
    for (;;) {
      const failure = await this.follow(jobId, signal, !latest, (status) => {
        latest = status;
        if (status.state !== 'ended') show(status);
      });
      if (latest && (latest.state === 'ended' || signal?.aborted)) return latest;
      const isOutage =
        !failure || [Code.UNAVAILABLE, Code.CANCELLED, Code.INTERNAL].includes(failure.code);
      if (failure && (!isOutage || signal?.aborted)) throw this.explain(failure);
      if (latest) show({ ...latest, state: 'waiting', note: LOST_NOTE });
      await sleep(RETRY_MS);
    }
  }

  close(): Promise<void> {
    this.client.close();
    return Promise.resolve();
  }

  /** One stream, until it ends, falls silent or `signal` aborts; an abort can wait for one status. */
  private follow(
    jobId: string,
    signal: AbortSignal | undefined,
    needsStatus: boolean,
    receive: (status: JobStatus) => void,
  ): Promise<ServiceError | undefined> {
    const stream = this.client.Watch({ jobId }, this.access.metadata);
    const stop = (): void => stream.cancel();
    const silence = setTimeout(stop, SILENCE_MS);
    if (signal?.aborted && !needsStatus) stop();
    return new Promise<ServiceError | undefined>((resolve, reject) => {
      if (!needsStatus) signal?.addEventListener('abort', stop);
      stream.on('data', (status: JobStatus__Output) => {
        silence.refresh();
        signal?.addEventListener('abort', stop);
        try {
          receive(decodeStatus(status));
          if (signal?.aborted) stop();
        } catch (error) {
          reject(error instanceof Error ? error : new Error(String(error)));
          stop();
        }
      });
      stream.on('error', resolve).on('end', () => resolve(undefined));
    }).finally(() => {
      clearTimeout(silence);
      signal?.removeEventListener('abort', stop);
    });
  }

  private call<T>(
    start: (options: { deadline: number }, answer: requestCallback<T>) => void,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      start({ deadline: Date.now() + CALL_MS }, (error, value) => {
        if (error) reject(this.explain(error));
        else resolve(value as T);
      });
    });
  }

  private explain({ code, details }: ServiceError): Error {
    if (code === Code.INVALID_ARGUMENT || code === Code.UNAUTHENTICATED) {
      return new InputError(details);
    }
    if (code === Code.RESOURCE_EXHAUSTED) {
      return new InputError('the jobs take more than 4 MiB; submit fewer records at a time');
    }
    return new EnvironmentError(`the coordinator at ${this.access.address} failed: ${details}`);
  }
}
