// The barrier over NATS. This is the only file that imports the client library.

import { isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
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
  type Status,
  type Subscription,
  type TlsOptions,
} from 'nats';
import type { Settings } from '../config/schema.js';
import { readSecret } from '../config/secrets.js';
import { codeOf, messageOf } from '../../errors.js';
import { readPem } from '../files/read-pem.js';
import type { Log } from '../log/log.js';
import { systemAuthorities } from './authorities.js';
import { CLOSED_AT_ONCE, explainFailure } from './connect-failures.js';
import { Dialler } from './dialler.js';
import type { BarrierPublisher, BarrierSubscriber } from './links.js';
import type { BarrierMessage } from './messages.js';
import { barrierType } from './proto.js';
import { decodeBarrier } from './wire.js';

const RETRY_MS = 250;
const RETRY_REFUSED_MS = 1000;

/**
 * By default the library takes minutes to notice a dead link. It is not left to reconnect, because
 * a dial that it has given up on can later tear down the connection that replaced it.
 */
const LINK_OPTIONS: ConnectionOptions = {
  reconnect: false,
  pingInterval: 2000,
  maxPingOut: 2,
  // Its own resolver would ask DNS before /etc/hosts. The socket's is the system's, as gRPC's is.
  resolve: false,
  // This includes the lookup, so the Dialler keeps the time.
  timeout: 120_000,
  noEcho: true,
};

export interface NatsServer {
  /** Its name or address. */
  host: string;
  options: ConnectionOptions;
}

/** For a server given by its address, the library would have the certificate name "localhost". */
function tlsOptions(host: string, ca: string): NodeTlsOptions & TlsOptions {
  const check = (_: string, certificate: PeerCertificate): Error | undefined =>
    checkServerIdentity(host, certificate);
  // Without its own resolver, it would send no server name either.
  return { ca, checkServerIdentity: check, ...(isIP(host) ? {} : { servername: host }) };
}

export async function natsOptions(settings: Settings): Promise<NatsServer[]> {
  const [{ username, password }] = settings.nats;
  // A URL carries "user:password@", or just "token@".
  const urlUser = password ? unescape(username) : undefined;
  const user = settings.natsUser ?? urlUser;
  const given = await readSecret(settings.natsPassword, settings.natsPasswordFile);
  const secret = given ?? (unescape(password || username) || undefined);
  const ca = settings.natsCa === undefined ? undefined : await readPem(settings.natsCa);
  const creds = settings.natsCreds === undefined ? undefined : await readPem(settings.natsCreds);
  const needsTls = ca !== undefined || settings.nats.some(({ protocol }) => protocol === 'tls:');
  const authorities = needsTls ? (ca ?? systemAuthorities()) : undefined;
  return settings.nats.map((url) => {
    const host = url.hostname.replace(/[[\]]/g, '');
    const options = {
      servers: url.host,
      ...(user === undefined ? { token: secret } : { user, pass: secret }),
      ...(creds === undefined ? {} : { authenticator: credsAuthenticator(Buffer.from(creds)) }),
      ...(authorities === undefined ? {} : { tls: tlsOptions(host, authorities) }),
    };
    return { host, options };
  });
}

/** The library's own messages are often bare codes, and Node's for several addresses is empty. */
function causeOf(error: unknown): string {
  const inner = (error as { chainedError?: unknown } | undefined)?.chainedError ?? error;
  if (inner instanceof AggregateError) return inner.errors.map(messageOf).join(', ');
  if (messageOf(inner).includes('undefined error')) return CLOSED_AT_ONCE;
  return codeOf(inner) === 'SERVER_OPT_NA' && messageOf(inner) === 'tls'
    ? 'the server does not offer TLS'
    : messageOf(inner);
}

/** Keeps a connection for as long as the process lives, whether or not the server is up. */
export class NatsBarriers implements BarrierPublisher, BarrierSubscriber {
  private connection?: NatsConnection;
  private wanted?: { subject: string; hear: (barrier: BarrierMessage) => void };
  private subscription?: Subscription;
  private dialler?: Dialler;
  /** Servers that began TLS by themselves, and for which the library's own settings would not do. */
  private readonly insisting = new Set<number>();
  /** The subject that this process is to publish on. */
  private announced?: string;
  /** What the server's permissions have refused, until they are seen to allow it. */
  private refusal?: { message: string };
  private isClosed = false;

  constructor(
    private readonly servers: readonly NatsServer[],
    private readonly log: Log,
  ) {
    void this.stayConnected();
  }

  /** Why barriers cannot pass; undefined if they can. */
  get problem(): string | undefined {
    return this.live ? this.refusal?.message : 'not connected to NATS';
  }

  publish(subject: string, barrier: BarrierMessage): void {
    this.live?.publish(subject, barrierType.serialize(barrier));
  }

  /** Finds out whether publishing is allowed before there is a barrier to publish. */
  announce(subject: string): void {
    this.announced = subject;
    this.usePermissions();
  }

  subscribe(subject: string, hear: (barrier: BarrierMessage) => void): void {
    this.wanted = { subject, hear };
    this.usePermissions();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.connection?.close();
    this.dialler?.close();
  }

  private get live(): NatsConnection | undefined {
    return this.connection?.isClosed() === false ? this.connection : undefined;
  }

  /** Subscribes anew, and publishes an empty message, which agents ignore. A refusal comes as a status. */
  private usePermissions(): void {
    const { live, wanted, announced } = this;
    if (announced) live?.publish(announced);
    if (!live || !wanted) return;
    this.subscription?.unsubscribe();
    this.subscription = live.subscribe(wanted.subject, {
      callback: (error, { data }) => {
        const barrier = error ? undefined : this.decode(data);
        if (barrier) wanted.hear(barrier);
      },
    });
  }

  private async retryIfRefused(): Promise<void> {
    const { refusal } = this;
    if (!refusal) return;
    this.usePermissions();
    await this.live?.flush();
    await nextTurn();
    if (this.refusal !== refusal || !this.live) return;
    this.refusal = undefined;
    this.log.info('NATS allows the barrier again');
  }

  private noteError({ data, permissionContext }: Status): void {
    if (!permissionContext) return this.log.warn(`NATS reported an error: ${JSON.stringify(data)}`);
    const { operation, subject } = permissionContext;
    const verb = operation === 'publish' ? 'publish' : 'subscribe';
    const message = `NATS does not let this user ${verb} to ${subject}; allow firefold.barrier.* in its permissions`;
    if (message !== this.refusal?.message) this.log.error(`${message}; still trying`);
    this.refusal = { message };
  }

  private decode(data: Uint8Array): BarrierMessage | undefined {
    try {
      return decodeBarrier(barrierType.deserialize(Buffer.from(data)));
    } catch {
      this.log.debug('ignored a message on NATS that is not a barrier');
      return undefined;
    }
  }

  /** Tries the servers in turn. */
  private async stayConnected(): Promise<void> {
    const lastProblems: string[] = [];
    for (let at = 0; !this.isClosed; at = (at + 1) % this.servers.length) {
      const { host, options } = this.servers[at];
      const dialler = (this.dialler = new Dialler(isIP(host) === 0));
      const cause = await this.dial(
        dialler,
        this.insisting.has(at)
          ? { ...options, tls: tlsOptions(host, systemAuthorities()) }
          : options,
      )
        .then((connection) => this.serve(connection))
        .catch(causeOf);
      dialler.close();
      if (this.isClosed) return;
      if (cause && cause !== lastProblems[at]) {
        const problem = explainFailure(cause, { address: '--nats', authority: '--nats-ca' });
        this.log.warn(`cannot use NATS: ${problem}; still trying`, {
          servers: String(options.servers),
        });
      }
      lastProblems[at] = cause;
      if (!options.tls && /cert/i.test(cause)) this.insisting.add(at);
      await sleep(RETRY_MS);
    }
  }

  private dial(dialler: Dialler, options: ConnectionOptions): Promise<NatsConnection> {
    return new Promise<NatsConnection>((resolve, reject) => {
      dialler.expectAnswer((cause) => reject(new Error(cause)));
      dialler.run(() => connect({ ...LINK_OPTIONS, ...options })).then(resolve, reject);
    }).finally(() => dialler.answered());
  }

  /** Returns once the connection is lost, with the reason if there is one. */
  private async serve(connection: NatsConnection): Promise<string> {
    this.connection = connection;
    this.subscription = this.refusal = undefined;
    if (this.isClosed) await connection.close();
    this.log.info('connected to NATS', { server: connection.getServer() });
    void this.noteErrors(connection);
    this.usePermissions();
    // A flush fails only with the connection.
    const retries = setInterval(
      () => void this.retryIfRefused().catch(() => undefined),
      RETRY_REFUSED_MS,
    );
    const error = await connection.closed();
    clearInterval(retries);
    if (!this.isClosed) this.log.warn('lost NATS; reconnecting');
    return error?.message ?? '';
  }

  private async noteErrors(connection: NatsConnection): Promise<void> {
    for await (const status of connection.status()) {
      if (status.type === Events.Error) this.noteError(status);
    }
  }
}
