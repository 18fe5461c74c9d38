// The barrier over NATS. This is the only file that imports the client library.

import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  checkServerIdentity,
  type ConnectionOptions as NodeTlsOptions,
  type PeerCertificate,
} from 'node:tls';
import {
  connect,
  type ConnectionOptions,
  credsAuthenticator,
  Events,
  type NatsConnection,
  type Subscription,
  type TlsOptions,
} from 'nats';
import type { Settings } from '../config/schema.js';
import { readSecret } from '../config/secrets.js';
import { messageOf } from '../../errors.js';
import { readPem } from '../files/read-pem.js';
import type { Log } from '../log/log.js';
import type { BarrierPublisher, BarrierSubscriber } from './links.js';
import type { BarrierMessage } from './messages.js';
import { barrierType } from './proto.js';
import { decodeBarrier } from './wire.js';

const RETRY_MS = 250;

/**
 * By default the library takes minutes to notice a dead link. It is not left to reconnect, because
 * a dial that it has given up on can later tear down the connection that replaced it.
 */
const LINK_OPTIONS: ConnectionOptions = {
  reconnect: false,
  pingInterval: 2000,
  maxPingOut: 2,
  timeout: 3000,
  noEcho: true,
};

/** For a server given by its address, the library would have the certificate name "localhost". */
function tlsOptions(servers: readonly URL[], ca: string | undefined): NodeTlsOptions & TlsOptions {
  const checkAgainstServers = (_: string, certificate: PeerCertificate): Error | undefined => {
    const problems = servers.map(({ hostname }) =>
      checkServerIdentity(hostname.replace(/[[\]]/g, ''), certificate),
    );
    return problems.includes(undefined) ? undefined : problems[0];
  };
  return { ...(ca === undefined ? {} : { ca }), checkServerIdentity: checkAgainstServers };
}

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
    ...(needsTls ? { tls: tlsOptions(settings.nats, ca) } : {}),
  };
}

/** Keeps a connection for as long as the process lives, whether or not the server is up. */
export class NatsBarriers implements BarrierPublisher, BarrierSubscriber {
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

  get isConnected(): boolean {
    return this.connection?.isClosed() === false;
  }

  publish(subject: string, barrier: BarrierMessage): void {
    if (this.isConnected) this.connection?.publish(subject, barrierType.serialize(barrier));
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
        if (error) {
          this.log.error(`NATS refused the subscription: ${error.message}; check its permissions`);
        }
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
        problem = await this.serve(await connect({ ...LINK_OPTIONS, ...this.options }));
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

  /** Returns once the connection is lost, with the reason if there is one. */
  private async serve(connection: NatsConnection): Promise<string> {
    this.connection = connection;
    this.subscription = undefined;
    if (this.isClosed) await connection.close();
    this.log.info('connected to NATS', { server: connection.getServer() });
    this.resubscribe();
    void this.logErrors(connection);
    const error = await connection.closed();
    if (!this.isClosed) this.log.warn('lost NATS; reconnecting');
    return error?.message ?? '';
  }

  private async logErrors(connection: NatsConnection): Promise<void> {
    for await (const { type, data } of connection.status()) {
      if (type === Events.Error) this.log.warn(`NATS reported an error: ${JSON.stringify(data)}`);
    }
  }
}
