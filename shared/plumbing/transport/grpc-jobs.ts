// The client of a coordinator's job service.

import { setTimeout as sleep } from 'node:timers/promises';
import { Readable, type Writable } from 'node:stream';
import { type requestCallback, type ServiceError, status as Code } from '@grpc/grpc-js';
import type { Count__Output } from '../../../proto/generated/firefold/v1/Count.js';
import type { JobsClient } from '../../../proto/generated/firefold/v1/Jobs.js';
import type { JobStatus__Output } from '../../../proto/generated/firefold/v1/JobStatus.js';
import type { SubmitResponse__Output } from '../../../proto/generated/firefold/v1/SubmitResponse.js';
import type { Update__Output } from '../../../proto/generated/firefold/v1/Update.js';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../errors.js';
import { newBatchId } from '../../ids.js';
import type { JobStatus, NewLimits, Submission, Update } from '../../science/jobs/job-status.js';
import type { JobSpec } from '../../science/search/job-spec.js';
import { Dialler } from './dialler.js';
import { type CoordinatorAccess, explainGrpcFailure } from './grpc-access.js';
import type { FollowedUpdate, Following, RemoteJobService } from './links.js';
import { inMessages, specBytes } from './message-size.js';
import { Jobs } from './proto.js';
import { abridgedSpec, decodeStatus, decodeUpdate } from './wire.js';

/** How long a coordinator that is not there yet is waited for. */
const CONNECT_MS = 4000;
/** The largest batch takes seconds to check and write, and may cross a slow network. */
const CALL_MS = 300_000;
/** A followed job sends several updates a second. */
const SILENCE_MS = 8000;
const RETRY_MS = 300;
/** How long a submission is tried again, if the coordinator is lost in the middle of it. */
const RESUBMIT_MS = 30_000;
const ABORTED_SUBMISSION_MS = 400;

const CLIENT_OPTIONS = {
  // The coordinator answers no ping while it writes the jobs of a submission.
  'grpc.keepalive_timeout_ms': 60_000,
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
};

function isOutage(error: unknown): boolean {
  return [Code.UNAVAILABLE, Code.CANCELLED, Code.INTERNAL].includes(Number(codeOf(error)));
}

export class RemoteJobs implements RemoteJobService {
  private readonly dialler = new Dialler();
  private readonly client: JobsClient;

  private constructor(private readonly access: CoordinatorAccess) {
    this.client = new Jobs(access.address, access.credentials, {
      ...access.options,
      ...CLIENT_OPTIONS,
    });
  }

  static async connect(access: CoordinatorAccess): Promise<RemoteJobs> {
    for (const startedAt = performance.now(); ; await sleep(RETRY_MS)) {
      const jobs = new RemoteJobs(access);
      const cause = await jobs.knock();
      if (cause === undefined) return jobs;
      await jobs.close();
      if (performance.now() - startedAt < CONNECT_MS && !/cert|SSL/.test(cause)) continue;
      throw new EnvironmentError(
        `no coordinator answers at ${access.address}; ${explainGrpcFailure(cause)}`,
      );
    }
  }

  /** The batch is named here, so that sending it again cannot queue it twice. */
  async submit(specs: readonly JobSpec[], signal?: AbortSignal): Promise<Submission> {
    const batchId = newBatchId();
    if (specs.some(({ limits, schedule }) => limits.stall ?? schedule)) await this.checkIsCurrent();
    function* requests(): Generator<object> {
      for (const part of inMessages(specs, specBytes)) {
        yield { batchId, specs: part.map(abridgedSpec), more: true };
      }
      yield { batchId, more: false };
    }
    // A coordinator that says nothing, or a large upload, must not keep the user waiting.
    const hangUp = (): void =>
      void setTimeout(() => this.dialler.hangUp(), ABORTED_SUBMISSION_MS).unref();
    signal?.addEventListener('abort', hangUp);
    try {
      for (let lostAt = Infinity; ; await sleep(RETRY_MS)) {
        try {
          return await this.call<SubmitResponse__Output>((options, answer) =>
            Readable.from(requests()).pipe(
              this.client.SubmitBatch(this.access.metadata, options, answer) as Writable,
            ),
          );
        } catch (error) {
          if (!isOutage(error)) throw this.explain(error);
          lostAt = Math.min(lostAt, performance.now());
          if (!signal?.aborted && performance.now() - lostAt < RESUBMIT_MS) continue;
          const cause = signal?.aborted
            ? 'the submission was interrupted'
            : messageOf(this.explain(error));
          throw new EnvironmentError(
            `${cause}; "firefold jobs ${batchId}" tells whether it was queued`,
          );
        }
      }
    } finally {
      signal?.removeEventListener('abort', hangUp);
    }
  }

  cancel(id: string): Promise<number> {
    return this.count('CancelBatch', { id });
  }

  delete(id: string): Promise<number> {
    return this.count('Delete', { id });
  }

  resume(id: string, limits: NewLimits): Promise<number> {
    return this.count('Resume', { id, ...limits });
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
    { cursor = 0, signal, onOutage }: Following = {},
  ): AsyncGenerator<FollowedUpdate> {
    let latest: Update | undefined;
    const told = new Set<string>();
    do {
      try {
        for await (const update of this.updates(id, latest?.cursor ?? cursor, signal)) {
          told.clear();
          yield (latest = update);
          if (!update.current) return;
          if (signal?.aborted) break;
        }
      } catch (error) {
        if (!isOutage(error)) throw this.explain(error);
        const { code, details } = error as ServiceError;
        const isRefused = code === Code.UNAVAILABLE && details.includes('No connection');
        const problem = isRefused
          ? explainGrpcFailure(details)
          : 'the connection broke or fell silent';
        if (!signal?.aborted && !told.has(problem)) onOutage?.(problem);
        told.add(problem);
      }
      if (signal?.aborted) break;
      if (latest?.current) {
        yield {
          ...latest,
          results: [],
          current: { ...latest.current, state: 'waiting', note: '' },
        };
      }
      await sleep(RETRY_MS);
    } while (!signal?.aborted);
    if (latest?.current) yield { ...latest, results: [], interrupted: [latest.current] };
  }

  close(): Promise<void> {
    this.client.close();
    this.dialler.close();
    return Promise.resolve();
  }

  /** One stream, until it ends, falls silent or `signal` aborts. */
  private async *updates(id: string, cursor: number, signal?: AbortSignal): AsyncGenerator<Update> {
    const stream = this.dialler.run(() => this.client.Follow({ id, cursor }, this.access.metadata));
    // Cancelling raises an error, also when nobody is reading any more.
    stream.on('error', () => undefined);
    const stop = (): void => stream.cancel();
    // The channel would wait for ever on a connection that was accepted and never answered.
    const redial = (): void => {
      stop();
      this.dialler.hangUp();
    };
    let silence = setTimeout(redial, SILENCE_MS);
    signal?.addEventListener('abort', stop);
    try {
      for await (const update of stream) {
        // The reader's own slowness is no silence.
        clearTimeout(silence);
        yield decodeUpdate(update as Update__Output);
        silence = setTimeout(redial, SILENCE_MS);
      }
    } finally {
      clearTimeout(silence);
      signal?.removeEventListener('abort', stop);
      stop();
    }
  }

  /** Undefined if anything answers in gRPC, and otherwise why not. Only a call is told the reason. */
  private async knock(): Promise<string | undefined> {
    const asIs = (bytes: Buffer): Buffer => bytes;
    const cause = await new Promise<string | undefined>((resolve) => {
      this.dialler.expectAnswer(resolve);
      this.dialler.run(() =>
        this.client.makeUnaryRequest(
          '/grpc.health.v1.Health/Check',
          asIs,
          asIs,
          Buffer.alloc(0),
          (error) => resolve(error?.code === Code.UNAVAILABLE ? error.details : undefined),
        ),
      );
    });
    this.dialler.answered();
    return cause && this.access.realCause(cause, this.dialler.reached);
  }

  private call<T>(
    start: (options: { deadline: number }, answer: requestCallback<T>) => void,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      this.dialler.run(() =>
        start({ deadline: Date.now() + CALL_MS }, (error, value) =>
          error ? reject(error) : resolve(value as T),
        ),
      );
    });
  }

  /** A coordinator without the call Resume would silently drop a stall limit or a schedule. */
  private async checkIsCurrent(): Promise<void> {
    try {
      await this.call((options, answer) =>
        this.client.Resume({}, this.access.metadata, options, answer),
      );
    } catch (error) {
      if ((error as ServiceError).code === Code.UNIMPLEMENTED) throw this.explain(error);
    }
  }

  private async count(
    method: 'CancelBatch' | 'Delete' | 'Resume',
    request: { id: string },
  ): Promise<number> {
    try {
      const { jobs } = await this.call<Count__Output>((options, answer) =>
        this.client[method](request, this.access.metadata, options, answer),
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
      code === Code.UNIMPLEMENTED
        ? 'is of an earlier release; upgrade it'
        : `failed: ${code === Code.UNAVAILABLE ? explainGrpcFailure(details) : details}`;
    return new EnvironmentError(`the coordinator at ${this.access.address} ${cause}`);
  }
}
