// The barrier over NATS. This is the only file that imports the client library.

import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  connect,
  type ConnectionOptions,
  credsAuthenticator,
  Events,
  type NatsConnection,
  type Subscription,
} from 'nats';
import type { Settings } from '../config/schema.js';
import { readSecret } from '../config/secrets.js';
import { messageOf } from '../errors.js';
import { readPem } from '../files/read-pem.js';
import type { Log } from '../log/log.js';
import type { BarrierPublisher, BarrierSubscriber } from './links.js';
import type { BarrierMessage } from './messages.js';
import { barrierType } from './proto.js';
import { decodeBarrier } from './wire.js';

const RETRY_MS = 250;

/** The library's defaults give up after 20 s, and take minutes to notice a dead link. */
const PERSISTENCE: ConnectionOptions = {
  maxReconnectAttempts: -1,
  reconnectTimeWait: RETRY_MS,
  reconnectJitterTLS: RETRY_MS,
  pingInterval: 2000,
  maxPingOut: 2,
  timeout: 3000,
  noEcho: true,
};

export async function natsOptions(settings: Settings): Promise<ConnectionOptions> {
  const [{ username, password }] = settings.nats;
  // A URL carries "user:password@", or just "token@".
  const urlUser = password ? unescape(username) : undefined;
  const user = settings.natsUser ?? urlUser;
  const given = await readSecret(settings.natsPassword, settings.natsPasswordFile);
  const secret = given ?? (unescape(password || username) || undefined);
  const ca = settings.natsCa === undefined ? undefined : await readPem(settings.natsCa);
  const creds = settings.natsCreds === undefined ? undefined : await readPem(settings.natsCreds);
  const needsTls = ca !== undefined || settings.nats.some(({ protocol }) => protocol === 'tls:');
  return {
    servers: settings.nats.map(({ host }) => host),
    ...(user === undefined ? { token: secret } : { user, pass: secret }),
    ...(creds === undefined ? {} : { authenticator: credsAuthenticator(Buffer.from(creds)) }),
    ...(needsTls ? { tls: ca === undefined ? {} : { ca } } : {}),
  };
}

/** Keeps a connection for as long as the process lives, whether or not the server is up. */
export class NatsBarriers implements BarrierPublisher, BarrierSubscriber {
  isConnected = false;
  private connection?: NatsConnection;
  private wanted?: { subject: string; hear: (barrier: BarrierMessage) => void };
  private subscription?: Subscription;
  private isClosed = false;

  constructor(
    private readonly options: ConnectionOptions,
    private readonly log: Log,
  ) {
    void this.stayConnected();
  }

  publish(subject: string, barrier: BarrierMessage): void {
    if (!this.isConnected || this.connection?.isClosed()) return;
    this.connection?.publish(subject, barrierType.serialize(barrier));
  }

  subscribe(subject: string, hear: (barrier: BarrierMessage) => void): void {
    this.wanted = { subject, hear };
    this.resubscribe();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.connection?.close();
  }

  private resubscribe(): void {
    const { connection, wanted } = this;
    if (!connection || connection.isClosed() || !wanted) return;
    this.subscription?.unsubscribe();
    this.subscription = connection.subscribe(wanted.subject, {
      callback: (error, { data }) => {
        const barrier = error ? undefined : this.decode(data);
        if (barrier) wanted.hear(barrier);
        if (error)
          this.log.error(`NATS refused the subscription: ${error.message}; check its permissions`);
      },
    });
  }

  private decode(data: Uint8Array): BarrierMessage | undefined {
    try {
      return decodeBarrier(barrierType.deserialize(Buffer.from(data)));
    } catch {
      this.log.debug('ignored a message on NATS that is not a barrier');
      return undefined;
    }
  }

  private async stayConnected(): Promise<void> {
    for (let lastProblem = ''; !this.isClosed; await sleep(RETRY_MS)) {
      let problem: string;
      try {
        problem = await this.serve(await connect({ ...PERSISTENCE, ...this.options }));
      } catch (error) {
        problem = messageOf(error);
      }
      if (problem && problem !== lastProblem) {
        this.log.warn(
          `cannot use NATS (${problem}); check --nats and its credentials; still trying`,
          {
            servers: String(this.options.servers),
          },
        );
      }
      lastProblem = problem;
    }
  }

  /** Returns why the library gave the connection up, which it does for a refused login. */
  private async serve(connection: NatsConnection): Promise<string> {
    this.connection = connection;
    this.subscription = undefined;
    if (this.isClosed) await connection.close();
    this.noteConnected(true);
    this.resubscribe();
    void this.followStatus(connection);
    const error = await connection.closed();
    this.isConnected = false;
    return error?.message ?? '';
  }

  private async followStatus(connection: NatsConnection): Promise<void> {
    for await (const { type, data } of connection.status()) {
      if (type === Events.Disconnect || type === Events.Reconnect)
        this.noteConnected(type === Events.Reconnect);
      if (type === Events.Error) this.log.warn(`NATS reported an error: ${JSON.stringify(data)}`);
    }
  }

  private noteConnected(isConnected: boolean): void {
    this.isConnected = isConnected;
    if (isConnected) this.log.info('connected to NATS', { server: this.connection?.getServer() });
    else this.log.warn('lost NATS; reconnecting');
  }
}
