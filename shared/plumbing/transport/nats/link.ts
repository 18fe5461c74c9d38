// A connection to NATS. Only the files of this folder import the client library.

import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type ConnectionOptions, Events, type NatsConnection, type Status } from 'nats';
import { codeOf, messageOf } from '../../../errors.js';
import type { Settings } from '../../config/schema.js';
import { natsTokenFrom, readAgentToken } from '../../config/secrets.js';
import type { Log } from '../../log/log.js';
import { systemAuthorities } from '../authorities.js';
import { CLOSED_AT_ONCE, explainFailure } from '../connect-failures.js';
import { Dialler } from '../dialler.js';
import { natsServers, tlsOptions, urlsOf } from './servers.js';

const RETRY_MS = 250;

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

export interface LinkEvents {
  onConnect?(): void;
  /** The server's permissions have refused something. */
  onDenial(denial: NonNullable<Status['permissionContext']>): void;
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

/** Keeps a connection for as long as the process lives, whether or not a server is up. */
export class NatsLink {
  private connection?: NatsConnection;
  private dialler?: Dialler;
  /** Servers that began TLS by themselves, and for which the library's own settings would not do. */
  private readonly insistingOnTls = new Set<number>();
  /** Servers that have refused a connection for its login. */
  private readonly insistingOnLogin = new Set<number>();
  private isClosed = false;

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly events: LinkEvents,
  ) {
    void this.stayConnected();
  }

  get live(): NatsConnection | undefined {
    return this.connection?.isClosed() === false ? this.connection : undefined;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.connection?.close();
    this.dialler?.close();
  }

  /** Tries the servers in turn. */
  private async stayConnected(): Promise<void> {
    const urls = urlsOf(this.settings);
    const lastProblems: string[] = [];
    for (let at = 0; !this.isClosed; at = (at + 1) % urls.length) {
      const cause = await this.dial(at)
        .then((connection) => this.serve(connection))
        .catch(causeOf);
      this.dialler?.close();
      if (this.isClosed) return;
      if (/cert/i.test(cause)) this.insistingOnTls.add(at);
      // The next try may have a login, so the first refusal is not worth a warning.
      if (/Authori[sz]ation/i.test(cause) && !this.insistingOnLogin.has(at)) {
        this.insistingOnLogin.add(at);
      } else {
        if (cause && cause !== lastProblems[at]) this.warnOf(cause, urls[at]);
        lastProblems[at] = cause;
      }
      await sleep(RETRY_MS);
    }
  }

  private warnOf(cause: string, { host }: URL): void {
    const problem = explainFailure(cause, { address: '--nats', authority: '--nats-ca' });
    const hint = /REFUSED/.test(problem) ? '; in a cluster without NATS, give --nats none' : '';
    this.log.warn(`cannot use NATS: ${problem}${hint}; still trying`, { servers: host });
  }

  private async dial(at: number): Promise<NatsConnection> {
    const { host, options } = (await natsServers(this.settings))[at];
    if (this.insistingOnTls.has(at)) options.tls ??= tlsOptions(host, systemAuthorities());
    if (
      this.insistingOnLogin.has(at) &&
      !(options.token ?? options.user ?? options.authenticator)
    ) {
      // The server may be that of "firefold cluster".
      options.token = natsTokenFrom(await readAgentToken(this.settings));
    }
    if (this.isClosed) throw new Error('closed');
    const dialler = (this.dialler = new Dialler(isIP(host) === 0));
    return new Promise<NatsConnection>((resolve, reject) => {
      dialler.expectAnswer((cause) => reject(new Error(cause)));
      dialler.run(() => connect({ ...LINK_OPTIONS, ...options })).then(resolve, reject);
    }).finally(() => dialler.answered());
  }

  /** Returns once the connection is lost, with the reason if there is one. */
  private async serve(connection: NatsConnection): Promise<string> {
    this.connection = connection;
    if (this.isClosed) await connection.close();
    this.log.info('connected to NATS', { server: connection.getServer() });
    void this.noteErrors(connection);
    this.events.onConnect?.();
    const error = await connection.closed();
    if (!this.isClosed) this.log.warn('lost NATS; reconnecting');
    return error?.message ?? '';
  }

  private async noteErrors(connection: NatsConnection): Promise<void> {
    for await (const { type, data, permissionContext } of connection.status()) {
      if (type !== Events.Error) continue;
      if (permissionContext) this.events.onDenial(permissionContext);
      else this.log.warn(`NATS reported an error: ${JSON.stringify(data)}`);
    }
  }
}
