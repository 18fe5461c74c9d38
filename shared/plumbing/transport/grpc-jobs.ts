// The client of a coordinator's job service. When a call finds its coordinator gone, it is made again
// at the next address.

import { setTimeout as sleep } from 'node:timers/promises';
import { Readable, type Writable } from 'node:stream';
import { type ServiceError, status as Code } from '@grpc/grpc-js';
import type { Count__Output } from '../../../proto/generated/firefold/v1/Count.js';
import type { JobStatus__Output } from '../../../proto/generated/firefold/v1/JobStatus.js';
import type { SubmitResponse__Output } from '../../../proto/generated/firefold/v1/SubmitResponse.js';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../errors.js';
import { newBatchId } from '../../ids.js';
import type { JobStatus, NewLimits, Submission, Update } from '../../science/jobs/job-status.js';
import type { JobSpec } from '../../science/search/job-spec.js';
import type { Settings } from '../config/schema.js';
import { explainGrpcFailure } from './grpc-access.js';
import { type Call, CALL_MS, JobsConnection, RETRY_MS } from './jobs-connection.js';
import type { FollowedUpdate, Following, RemoteJobService } from './links.js';
import { inMessages, specBytes } from './message-size.js';
import { NO_LEADER } from './messages.js';
import { abridgedSpec, decodeStatus } from './wire.js';

/** How long a call is made again, once the coordinator is lost. A takeover is over sooner. */
const PATIENCE_MS = 30_000;
const ABORTED_SUBMISSION_MS = 400;

function isOutage(error: unknown): boolean {
  return [Code.UNAVAILABLE, Code.CANCELLED, Code.INTERNAL].includes(Number(codeOf(error)));
}

/** Whether the call surely had no effect. */
function wasTurnedAway(error: unknown): boolean {
  const { code, details } = error as ServiceError;
  return code === Code.UNAVAILABLE && (details.includes('No connection') || details === NO_LEADER);
}

/** A port that is closed on this machine may be the end of a tunnel, which nothing else will reopen. */
function explainRefusal(details: string): string {
  const problem = explainGrpcFailure(details);
  return /ECONNREFUSED (?:127\.|::1)/.test(problem)
    ? `${problem}; if that is "kubectl port-forward" or another tunnel, it has ended, so start it again`
    : problem;
}

export class RemoteJobs implements RemoteJobService {
  private isClosed = false;

  private constructor(private connection: JobsConnection) {}

  static async connect(settings: Settings): Promise<RemoteJobs> {
    return new RemoteJobs(await JobsConnection.open(settings));
  }

  /** The batch is named here, so that sending it again cannot queue it twice. */
  async submit(specs: readonly JobSpec[], signal?: AbortSignal): Promise<Submission> {
    const batchId = newBatchId();
    const hasNewOption = specs.some(({ limits, schedule, box }) => limits.stall ?? schedule ?? box);
    if (hasNewOption) await this.checkIsCurrent();
    function* requests(): Generator<object> {
      for (const part of inMessages(specs, specBytes)) {
        yield { batchId, specs: part.map(abridgedSpec), more: true };
      }
      yield { batchId, more: false };
    }
    // A coordinator that says nothing, or a large upload, must not keep the user waiting.
    const hangUp = (): void =>
      void setTimeout(() => this.connection.dialler.hangUp(), ABORTED_SUBMISSION_MS).unref();
    signal?.addEventListener('abort', hangUp);
    const send: Call<SubmitResponse__Output> = ({ client, access }, options, answer) =>
      Readable.from(requests()).pipe(
        client.SubmitBatch(access.metadata, options, answer) as Writable,
      );
    try {
      return await this.call(send, (error) => isOutage(error) && !signal?.aborted);
    } catch (error) {
      if (!isOutage(error)) throw this.explain(error);
      const cause = signal?.aborted
        ? 'the submission was interrupted'
        : messageOf(this.explain(error));
      throw new EnvironmentError(
        `${cause}; "firefold jobs ${batchId}" tells whether it was queued`,
      );
    } finally {
      signal?.removeEventListener('abort', hangUp);
    }
  }

  cancel(id: string): Promise<number> {
    return this.count('CancelBatch', { id }, isOutage);
  }

  delete(id: string): Promise<number> {
    return this.count('Delete', { id }, wasTurnedAway);
  }

  resume(id: string, limits: NewLimits): Promise<number> {
    return this.count('Resume', { id, ...limits }, wasTurnedAway);
  }

  async *list(id = ''): AsyncGenerator<JobStatus> {
    for (let lostAt = Infinity, hasBegun = false; ;) {
      const { connection } = this;
      const { client, access, dialler } = connection;
      const options = { deadline: Date.now() + CALL_MS };
      try {
        if (lostAt < Infinity) await connection.checkAnswers();
        for await (const status of dialler.run(() =>
          client.List({ id }, access.metadata, options),
        )) {
          hasBegun = true;
          yield decodeStatus(status as JobStatus__Output);
        }
        return;
      } catch (error) {
        lostAt = Math.min(lostAt, performance.now());
        const isOver = hasBegun || performance.now() - lostAt > PATIENCE_MS;
        if (isOver || !isOutage(error)) throw this.explain(error);
        await this.moveOn(connection);
      }
    }
  }

  /** Outlasts a restart of the coordinator, and a takeover. */
  async *follow(
    id: string,
    { cursor = 0, signal, onOutage }: Following = {},
  ): AsyncGenerator<FollowedUpdate> {
    let latest: Update | undefined;
    const told = new Set<string>();
    do {
      const { connection } = this;
      try {
        for await (const update of connection.updates(id, latest?.cursor ?? cursor, signal)) {
          told.clear();
          yield (latest = update);
          if (!update.current) return;
          if (signal?.aborted) break;
        }
      } catch (error) {
        if (!isOutage(error)) throw this.explain(error);
        const problem = wasTurnedAway(error)
          ? explainRefusal((error as ServiceError).details)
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
      await this.moveOn(connection);
    } while (!signal?.aborted);
    if (latest?.current) yield { ...latest, results: [], interrupted: [latest.current] };
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.connection.close();
    return Promise.resolve();
  }

  /** Pauses, and leaves a connection that has failed, unless another call has done so. */
  private async moveOn(failed: JobsConnection): Promise<void> {
    await sleep(RETRY_MS);
    // A secret that is being replaced may be unreadable for a moment.
    const next = await failed.next().catch(() => undefined);
    if (!next) return;
    if (this.isClosed || this.connection !== failed) return next.close();
    this.connection = next;
    failed.close();
  }

  private async call<T>(start: Call<T>, mayRepeat: (error: unknown) => boolean): Promise<T> {
    for (let lostAt = Infinity; ;) {
      const { connection } = this;
      try {
        if (lostAt < Infinity) await connection.checkAnswers();
        return await connection.call(start);
      } catch (error) {
        lostAt = Math.min(lostAt, performance.now());
        if (!mayRepeat(error) || performance.now() - lostAt > PATIENCE_MS) throw error;
        await this.moveOn(connection);
      }
    }
  }

  /** A coordinator without the call Resume would silently drop a stall limit, a schedule or a box. */
  private async checkIsCurrent(): Promise<void> {
    try {
      await this.connection.call(({ client, access }, options, answer) =>
        client.Resume({}, access.metadata, options, answer),
      );
    } catch (error) {
      if ((error as ServiceError).code === Code.UNIMPLEMENTED) throw this.explain(error);
    }
  }

  private async count(
    method: 'CancelBatch' | 'Delete' | 'Resume',
    request: { id: string },
    mayRepeat: (error: unknown) => boolean,
  ): Promise<number> {
    const ask: Call<Count__Output> = ({ client, access }, options, answer) =>
      client[method](request, access.metadata, options, answer);
    try {
      return (await this.call(ask, mayRepeat)).jobs;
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
    return new EnvironmentError(`the coordinator at ${this.connection.access.address} ${cause}`);
  }
}
