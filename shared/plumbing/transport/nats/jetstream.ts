// A replicated stream in NATS JetStream. Only the stream's own leader answers these requests. One that has
// just been replaced may still answer a read, but cannot append. There is no consumer to lose in an outage.

import {
  DiscardPolicy,
  headers,
  type JetStreamManager,
  type NatsConnection,
  type NatsError,
  StorageType,
} from 'nats';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../../errors.js';
import type { Settings } from '../../config/schema.js';
import type { Log } from '../../log/log.js';
import type { ReplicatedStream, StreamEntry } from '../links.js';
import { NatsLink } from './link.js';

const ANSWER_WITHIN_MS = 3000;
const REPLICAS_IN_A_CLUSTER = 3;
/** Before 2.12. docs/cluster.md says what goes wrong. */
const OLD_VERSION = /^2\.(?:\d|1[01])\./;
/** JetStream's own codes. */
const ERRORS = { noMessage: 10037, noStream: 10059, wrongLastSequence: 10071 };

interface MessageAnswer {
  error?: { err_code: number; description: string };
  message?: { subject: string; data?: string };
}

function jetStreamCodeOf(error: unknown): number | undefined {
  return (error as NatsError | undefined)?.api_error?.err_code;
}

function causeOf(error: unknown): string {
  if (codeOf(error) === 'TIMEOUT') {
    return 'it does not answer; check that most of its servers are up';
  }
  if (codeOf(error) === '503' && !jetStreamCodeOf(error)) {
    return 'no server offers it just now; check that nats-server runs with --jetstream';
  }
  return /suitable peers|insufficient resources/.test(messageOf(error))
    ? `${messageOf(error)}; a new stream in a NATS cluster needs three servers, and every stream needs room`
    : messageOf(error);
}

export class JetStream implements ReplicatedStream {
  private readonly link: NatsLink;
  private readonly name: string;
  private readonly subjects: string;

  constructor(settings: Settings, log: Log) {
    this.name = settings.stream;
    this.subjects = `firefold.store.${this.name}`;
    const denied = new Set<string>();
    let hasWarned = false;
    this.link = new NatsLink(settings, log, {
      onConnect: () => {
        const { cluster, version = '' } = this.link.live?.info ?? {};
        if (hasWarned || !cluster || !OLD_VERSION.test(version)) return;
        hasWarned = true;
        log.warn(
          `a cluster of nats-server ${version} can lose jobs when its servers fail; run 2.12 or later`,
        );
      },
      onDenial: ({ operation }) => {
        if (denied.has(operation)) return;
        denied.add(operation);
        log.error(
          `NATS does not let this user keep jobs; allow it to publish to ${this.subjects}.* and $JS.API.>, and to subscribe to _INBOX.>`,
        );
      },
    });
  }

  span(): Promise<{ first: number; last: number }> {
    return this.ask(async (connection, { streams }) => {
      const { state } = await streams.info(this.name).catch((error: unknown) => {
        if (jetStreamCodeOf(error) !== ERRORS.noStream) throw error;
        return streams.add({
          name: this.name,
          subjects: [`${this.subjects}.*`],
          storage: StorageType.File,
          discard: DiscardPolicy.New,
          num_replicas: connection.info?.cluster ? REPLICAS_IN_A_CLUSTER : 1,
        });
      });
      return { first: Math.max(1, state.first_seq), last: state.last_seq };
    });
  }

  /** Unlike `span`, it creates nothing. */
  async checkExists(): Promise<void> {
    const exists = await this.ask((_, { streams }) =>
      streams.info(this.name).catch((error: unknown) => {
        if (jetStreamCodeOf(error) !== ERRORS.noStream) throw error;
      }),
    );
    if (!exists) {
      throw new InputError(`NATS has no stream "${this.name}"; check --stream and --nats`);
    }
  }

  append({ kind, bytes }: StreamEntry, after: number): Promise<boolean> {
    return this.ask(async (connection) => {
      // The library's own option for this header leaves out a 0.
      const expectation = headers();
      expectation.set('Nats-Expected-Last-Sequence', String(after));
      try {
        const { seq } = await connection
          .jetstream({ timeout: ANSWER_WITHIN_MS })
          .publish(`${this.subjects}.${kind}`, bytes, { headers: expectation });
        return seq === after + 1;
      } catch (error) {
        if (jetStreamCodeOf(error) === ERRORS.wrongLastSequence) return false;
        throw error;
      }
    });
  }

  read(seq: number): Promise<StreamEntry | undefined> {
    return this.ask(async (connection) => {
      // The library's getMessage decodes base64 a character at a time.
      const reply = await connection.request(
        `$JS.API.STREAM.MSG.GET.${this.name}`,
        JSON.stringify({ seq }),
        { timeout: ANSWER_WITHIN_MS },
      );
      const { error, message } = reply.json<MessageAnswer>();
      if (error?.err_code === ERRORS.noMessage) return undefined;
      if (!message) throw new Error(error?.description);
      const kind = message.subject.endsWith('.lease') ? 'lease' : 'page';
      return { kind, bytes: Buffer.from(message.data ?? '', 'base64') };
    });
  }

  async dropBefore(seq: number): Promise<void> {
    await this.ask((_, { streams }) => streams.purge(this.name, { seq }));
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private async ask<T>(
    request: (connection: NatsConnection, manager: JetStreamManager) => Promise<T>,
  ): Promise<T> {
    const connection = this.link.live;
    if (!connection) throw new EnvironmentError('not connected to NATS');
    try {
      const options = { timeout: ANSWER_WITHIN_MS, checkAPI: false };
      return await request(connection, await connection.jetstreamManager(options));
    } catch (error) {
      throw new EnvironmentError(`cannot use JetStream: ${causeOf(error)}`);
    }
  }
}
