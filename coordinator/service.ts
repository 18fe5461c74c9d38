// `firefold coordinator`: a store, NATS, gRPC and HTTP around the Coordinator. On a directory it leads
// for as long as it runs. On JetStream it is a standby whenever another process leads, and passes its
// connections on to that one.

import { hostname } from 'node:os';
import { EnvironmentError, messageOf } from '../shared/errors.js';
import { anyOf, type Defer, untilAborted, withCleanup } from '../shared/lifetime.js';
import { type Address, formatAddress } from '../shared/plumbing/config/parsers.js';
import { DEFAULT_HTTP, type Settings } from '../shared/plumbing/config/schema.js';
import { checkExposure } from '../shared/plumbing/config/secrets.js';
import { addressesOf, isWildcard } from '../shared/plumbing/http/listen.js';
import { type Health, serveHttp } from '../shared/plumbing/http/server.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { type GrpcListener, serveGrpc } from '../shared/plumbing/transport/grpc-server.js';
import { NatsBarriers } from '../shared/plumbing/transport/nats/barriers.js';
import { kindOf } from '../shared/science/jobs/kinds.js';
import { Doorkeeper } from './doorkeeper.js';
import { addServices } from './grpc-services.js';
import { httpRoutes } from './http-routes.js';
import type { JobStore } from './job.js';
import { coordinatorMetrics } from './metrics.js';
import { Office } from './office.js';
import { StateDirectory } from './storage/directory/state-directory.js';
import { JournalStore } from './storage/journal-store.js';
import type { Election } from './storage/stream/election.js';
import type { Leader } from './storage/stream/lease.js';
import { electionOn, openStream } from './storage/stream/open.js';

export interface CoordinatorAddresses {
  grpc: Address;
  http: Address;
}

class Service {
  private office?: Office;
  private election?: Election;
  /** The other process that leads, if this one can pass requests on to it. */
  private leader?: Leader;
  private grpc?: GrpcListener;
  private readonly metrics = coordinatorMetrics(() => this.office);

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly doorkeeper: Doorkeeper,
    private readonly barriers: NatsBarriers | undefined,
    private readonly onListening?: (addresses: CoordinatorAddresses) => void,
  ) {}

  async runOnDirectory(stop: AbortSignal, defer: Defer): Promise<void> {
    const { settings, log } = this;
    const state = await StateDirectory.open(settings.stateDir);
    defer(() => state.close());
    const store = await state.load({ log, maxBytes: settings.maxStore, keepsReserve: true });
    const ended = anyOf(defer, stop, state.lost);
    const problem = await this.lead(store, async () => {
      await this.listen(defer);
      await untilAborted(ended);
    });
    state.lost.throwIfAborted();
    if (problem) throw new EnvironmentError(`the last checkpoint failed: ${problem}`);
  }

  async runOnStream(stop: AbortSignal, defer: Defer): Promise<void> {
    const { settings, log } = this;
    const stream = await openStream(settings, log, defer);
    const own = this.advertised(await this.listen(defer));
    const onLeader = (leader: Leader | undefined, isAlive: boolean): void =>
      this.follow(leader, isAlive, own.grpc);
    const election = (this.election = electionOn(stream, settings, { log, onLeader }, own));
    for (let term; (term = await election.win(stop));) {
      const { journal, lost } = term;
      const problem = await this.lead(new JournalStore(journal, kindOf), () => {
        log.info('this coordinator leads', { unfinishedJobs: this.unfinishedJobs });
        return withCleanup((deferInTerm) => untilAborted(anyOf(deferInTerm, stop, lost)));
      });
      if (lost.aborted) log.warn(`${messageOf(lost.reason)}; standing by`);
      await term.resign();
      if (stop.aborted && problem) {
        throw new EnvironmentError(`the last checkpoint failed: ${problem}`);
      }
    }
  }

  private get unfinishedJobs(): number | undefined {
    return this.office?.coordinator.queue.unfinished;
  }

  private follow(leader: Leader | undefined, isAlive: boolean, own: Address): void {
    const address = leader?.grpc && formatAddress(leader.grpc);
    // A lease with this address is of an earlier process here, or of a machine that names itself wrongly.
    const isOwn = address === formatAddress(own);
    if (isAlive && isOwn) {
      this.log.warn(
        `the leader also calls itself ${address}; give each coordinator its own --advertise`,
      );
    } else if (isAlive) this.log.info('standing by', { leader: address });
    const next = isOwn ? undefined : leader;
    if (next?.id !== this.leader?.id) this.grpc?.hangUp();
    this.leader = next;
  }

  /** Leads until `serve` resolves. Returns why the last checkpoint failed; empty if it did not. */
  private async lead(store: JobStore, serve: () => Promise<void>): Promise<string> {
    const { settings, log, barriers } = this;
    const { maxQueue, retention } = settings;
    const retentionMs = retention && 1000 * retention;
    const office = new Office({
      store,
      log,
      barriers,
      maxQueue,
      retentionMs,
      keepsPopulations: 'costly',
    });
    this.metrics.observe(office.coordinator);
    this.office = office;
    try {
      await serve();
    } finally {
      this.office = undefined;
      this.grpc?.hangUp();
      await office.close();
    }
    return office.coordinator.queue.checkpoints.problem;
  }

  private advertised({ grpc, http }: CoordinatorAddresses): CoordinatorAddresses {
    const own = this.settings.advertise ?? {
      ...grpc,
      host: isWildcard(grpc.host) ? hostname() : grpc.host,
    };
    return { grpc: own, http: isWildcard(http.host) ? { ...http, host: own.host } : http };
  }

  private async listen(defer: Defer): Promise<CoordinatorAddresses> {
    const { settings, log, doorkeeper } = this;
    // A full store leaves it ready, or nobody could reach it to delete jobs.
    const health: Health = {
      whyNotReady: () =>
        this.barriers?.problem ??
        (this.office ? undefined : this.election ? this.election.problem : 'it is starting'),
    };
    const grpc = (this.grpc = await serveGrpc(await addressesOf(settings.listen, log), {
      health,
      credentials: () => doorkeeper.credentials,
      admit: (...call) => doorkeeper.refusalOf(...call),
      addServices: (server) => addServices(server, () => this.office?.coordinator),
      relayTo: () => this.leader?.grpc,
    }));
    defer(() => grpc.close());
    const address = settings.http ?? DEFAULT_HTTP;
    const routes = httpRoutes({
      address,
      doorkeeper,
      office: () => this.office,
      leader: () => this.leader?.http,
    });
    const http = await serveHttp(
      await addressesOf(address, log),
      health,
      this.metrics.registry,
      routes,
    );
    defer(() => http.close());

    log.info('coordinator started', {
      listen: formatAddress(grpc.address),
      alsoListen: grpc.others.map(formatAddress).join(' ') || undefined,
      http: formatAddress(http.address),
      unfinishedJobs: this.unfinishedJobs,
    });
    if (!this.barriers) {
      log.info("barriers go over the agents' gRPC streams, since there is no NATS");
    }
    const addresses = { grpc: grpc.address, http: http.address };
    this.onListening?.(addresses);
    return addresses;
  }
}

/** Resolves once `stop` has aborted and the last checkpoint is written. */
export async function runCoordinator(
  settings: Settings,
  log: Log,
  stop: AbortSignal,
  onListening?: (addresses: CoordinatorAddresses) => void,
): Promise<void> {
  await withCleanup(async (defer) => {
    const doorkeeper = await Doorkeeper.open(settings, log);
    defer(() => doorkeeper.close());
    for (const address of [settings.listen, settings.http ?? DEFAULT_HTTP]) {
      checkExposure(address, doorkeeper.token, settings.insecure);
    }
    const barriers = await NatsBarriers.open(settings, log);
    defer(() => barriers?.close());
    const service = new Service(settings, log, doorkeeper, barriers, onListening);
    await (settings.store === 'nats'
      ? service.runOnStream(stop, defer)
      : service.runOnDirectory(stop, defer));
  });
  log.info('coordinator stopped');
}
