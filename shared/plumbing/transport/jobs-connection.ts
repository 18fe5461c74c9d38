// One connection of a client to one of its coordinators.

import { setTimeout as sleep } from 'node:timers/promises';
import { type requestCallback, status as Code } from '@grpc/grpc-js';
import type { JobsClient } from '../../../proto/generated/firefold/v1/Jobs.js';
import type { Update__Output } from '../../../proto/generated/firefold/v1/Update.js';
import { EnvironmentError } from '../../errors.js';
import type { Update } from '../../science/jobs/job-status.js';
import { DEFAULT_COORDINATORS, type Settings } from '../config/schema.js';
import { readToken } from '../config/secrets.js';
import { Dialler } from './dialler.js';
import { type CoordinatorAccess, coordinatorAccess, explainGrpcFailure } from './grpc-access.js';
import { Jobs } from './proto.js';
import { decodeUpdate } from './wire.js';

/** How long a coordinator that is not there yet is waited for. */
const CONNECT_MS = 4000;
/** The largest batch takes seconds to check and write, and may cross a slow network. */
export const CALL_MS = 300_000;
/** A followed job sends several updates a second. */
const SILENCE_MS = 8000;
export const RETRY_MS = 300;

const CLIENT_OPTIONS = {
  // A coordinator of version 1.0 answers no ping while it writes the jobs of a submission.
  'grpc.keepalive_timeout_ms': 15_000,
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
};

export type Call<T> = (
  connection: JobsConnection,
  options: { deadline: number },
  answer: requestCallback<T>,
) => void;

export class JobsConnection {
  readonly dialler = new Dialler();
  readonly client: JobsClient;

  private constructor(
    private readonly settings: Settings,
    /** Which of the addresses this is. */
    private readonly place: number,
    readonly access: CoordinatorAccess,
  ) {
    this.client = new Jobs(access.address, access.credentials, {
      ...access.options,
      ...CLIENT_OPTIONS,
    });
  }

  /** To the first of the coordinators that answers. */
  static async open(settings: Settings): Promise<JobsConnection> {
    const { length } = settings.coordinator ?? DEFAULT_COORDINATORS;
    for (const startedAt = performance.now(); ; await sleep(RETRY_MS)) {
      const problems: string[] = [];
      let mayPass = false;
      for (let place = 0; place < length; place++) {
        const connection = await JobsConnection.to(settings, place);
        const cause = await connection.knock();
        if (cause === undefined) return connection;
        connection.close();
        mayPass ||= !/cert|SSL/.test(cause);
        problems.push(`at ${connection.access.address}; ${explainGrpcFailure(cause)}`);
      }
      if (mayPass && performance.now() - startedAt < CONNECT_MS) continue;
      throw new EnvironmentError(`no coordinator answers ${problems.join('; nor ')}`);
    }
  }

  private static async to(settings: Settings, place: number): Promise<JobsConnection> {
    const addresses = settings.coordinator ?? DEFAULT_COORDINATORS;
    const address = addresses[place % addresses.length];
    const access = await coordinatorAccess(settings, address, await readToken(settings));
    return new JobsConnection(settings, place, access);
  }

  /** To the next address, with the secrets as they are now. It connects at its first call. */
  next(): Promise<JobsConnection> {
    return JobsConnection.to(this.settings, this.place + 1);
  }

  call<T>(start: Call<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.dialler.run(() =>
        start(this, { deadline: Date.now() + CALL_MS }, (error, value) =>
          error ? reject(error) : resolve(value as T),
        ),
      );
    });
  }

  /** One stream, until it ends, falls silent or `signal` aborts. */
  async *updates(id: string, cursor: number, signal?: AbortSignal): AsyncGenerator<Update> {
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

  /** For a new connection, on which a call would wait for minutes if the peer is frozen. */
  async checkAnswers(): Promise<void> {
    const cause = await this.knock();
    if (cause === undefined) return;
    const details = `No connection. Last error: ${cause}`;
    throw Object.assign(new Error(details), { code: Code.UNAVAILABLE, details });
  }

  close(): void {
    this.client.close();
    this.dialler.close();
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
}
