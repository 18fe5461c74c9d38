// The client of a coordinator's job service.

import { setTimeout as sleep } from 'node:timers/promises';
import { Readable, type Writable } from 'node:stream';
import { type requestCallback, type ServiceError, status as Code } from '@grpc/grpc-js';
import type { Count__Output } from '../../../proto/generated/firefold/v1/Count.js';
import type { JobsClient } from '../../../proto/generated/firefold/v1/Jobs.js';
import type { JobStatus__Output } from '../../../proto/generated/firefold/v1/JobStatus.js';
import type { SubmitResponse__Output } from '../../../proto/generated/firefold/v1/SubmitResponse.js';
import type { Update__Output } from '../../../proto/generated/firefold/v1/Update.js';
import { codeOf, EnvironmentError, InputError } from '../../errors.js';
import { newBatchId } from '../../ids.js';
import type { JobStatus, Submission, Update } from '../../science/jobs/job-status.js';
import type { JobSpec } from '../../science/search/job-spec.js';
import type { CoordinatorAccess } from './grpc-access.js';
import type { FollowedUpdate, Following, JobService } from './links.js';
import { inMessages, specBytes } from './message-size.js';
import { CHANNEL_OPTIONS, Jobs } from './proto.js';
import { abridgedSpec, decodeStatus, decodeUpdate } from './wire.js';

const CONNECT_MS = 5000;
/** The largest batch takes seconds to check and write, and may cross a slow network. */
const CALL_MS = 300_000;
/** A followed job sends several updates a second. */
const SILENCE_MS = 8000;
const RETRY_MS = 300;
/** How long a submission is tried again, if the coordinator is lost in the middle of it. */
const RESUBMIT_MS = 30_000;
const LOST_NOTE = 'lost the coordinator; the job is safe, and this will reconnect';

const CLIENT_OPTIONS = {
  ...CHANNEL_OPTIONS,
  // The coordinator answers no ping while it writes the jobs of a submission.
  'grpc.keepalive_timeout_ms': 60_000,
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
};

function isOutage(error: unknown): boolean {
  return [Code.UNAVAILABLE, Code.CANCELLED, Code.INTERNAL].includes(Number(codeOf(error)));
}

function call<T>(
  start: (options: { deadline: number }, answer: requestCallback<T>) => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    start({ deadline: Date.now() + CALL_MS }, (error, value) =>
      error ? reject(error) : resolve(value as T),
    );
  });
}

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

  /** The batch is named here, so that sending it again cannot queue it twice. */
  async submit(specs: readonly JobSpec[]): Promise<Submission> {
    const batchId = newBatchId();
    function* requests(): Generator<object> {
      for (const part of inMessages(specs, specBytes)) {
        yield { batchId, specs: part.map(abridgedSpec), more: true };
      }
      yield { batchId, more: false };
    }
    for (let lostAt = Infinity; ; await sleep(RETRY_MS)) {
      try {
        return await call<SubmitResponse__Output>((options, answer) =>
          Readable.from(requests()).pipe(
            this.client.SubmitBatch(this.access.metadata, options, answer) as Writable,
          ),
        );
      } catch (error) {
        lostAt = Math.min(lostAt, performance.now());
        if (!isOutage(error) || performance.now() - lostAt > RESUBMIT_MS) throw this.explain(error);
      }
    }
  }

  cancel(id: string): Promise<number> {
    return this.count('CancelBatch', id);
  }

  delete(id: string): Promise<number> {
    return this.count('Delete', id);
  }

  async *list(id = ''): AsyncGenerator<JobStatus> {
    const stream = this.client.List({ id }, this.access.metadata, {
      deadline: Date.now() + CALL_MS,
    });
    try {
      for await (const status of stream) yield decodeStatus(status as JobStatus__Output);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Outlasts a restart of the coordinator. */
  async *follow(
    id: string,
    { cursor = 0, signal }: Following = {},
  ): AsyncGenerator<FollowedUpdate> {
    let latest: Update | undefined;
    do {
      try {
        for await (const update of this.updates(id, latest?.cursor ?? cursor, signal)) {
          yield (latest = update);
          if (!update.current) return;
          if (signal?.aborted) break;
        }
      } catch (error) {
        if (!isOutage(error)) throw this.explain(error);
      }
      if (signal?.aborted) break;
      if (latest?.current) {
        yield {
          ...latest,
          results: [],
          current: { ...latest.current, state: 'waiting', note: LOST_NOTE },
        };
      }
      await sleep(RETRY_MS);
    } while (!signal?.aborted);
    if (latest?.current) yield { ...latest, results: [], interrupted: [latest.current] };
  }

  close(): Promise<void> {
    this.client.close();
    return Promise.resolve();
  }

  /** One stream, until it ends, falls silent or `signal` aborts. */
  private async *updates(id: string, cursor: number, signal?: AbortSignal): AsyncGenerator<Update> {
    const stream = this.client.Follow({ id, cursor }, this.access.metadata);
    // Cancelling raises an error, also when nobody is reading any more.
    stream.on('error', () => undefined);
    const stop = (): void => stream.cancel();
    let silence = setTimeout(stop, SILENCE_MS);
    signal?.addEventListener('abort', stop);
    try {
      for await (const update of stream) {
        // The reader's own slowness is no silence.
        clearTimeout(silence);
        yield decodeUpdate(update as Update__Output);
        silence = setTimeout(stop, SILENCE_MS);
      }
    } finally {
      clearTimeout(silence);
      signal?.removeEventListener('abort', stop);
      stop();
    }
  }

  private async count(method: 'CancelBatch' | 'Delete', id: string): Promise<number> {
    try {
      const { jobs } = await call<Count__Output>((options, answer) =>
        this.client[method]({ id }, this.access.metadata, options, answer),
      );
      return jobs;
    } catch (error) {
      throw this.explain(error);
    }
  }

  private explain(error: unknown): unknown {
    if (codeOf(error) === undefined) return error;
    const { code, details } = error as ServiceError;
    if (code === Code.INVALID_ARGUMENT || code === Code.UNAUTHENTICATED) {
      return new InputError(details);
    }
    const cause =
      code === Code.UNIMPLEMENTED ? 'is of an earlier release; upgrade it' : `failed: ${details}`;
    return new EnvironmentError(`the coordinator at ${this.access.address} ${cause}`);
  }
}
