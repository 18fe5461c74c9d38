// `firefold coordinator`: state directory, NATS, gRPC and HTTP around the Coordinator.

import { randomBytes } from 'node:crypto';
import { type Address, formatAddress } from '../shared/plumbing/config/parsers.js';
import { DEFAULT_HTTP, type Settings } from '../shared/plumbing/config/schema.js';
import { checkExposure, readToken } from '../shared/plumbing/config/secrets.js';
import { EnvironmentError } from '../shared/errors.js';
import { type Health, serveHttp } from '../shared/plumbing/http/server.js';
import { addressesOf } from '../shared/plumbing/http/listen.js';
import { anyOf, untilAborted, withCleanup } from '../shared/lifetime.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { serverCredentials } from '../shared/plumbing/transport/grpc-access.js';
import { serveGrpc } from '../shared/plumbing/transport/grpc-server.js';
import { NatsBarriers, natsOptions } from '../shared/plumbing/transport/nats.js';
import { kindOf } from '../shared/science/jobs/kinds.js';
import { Coordinator, TICK_MS } from './coordinator.js';
import { addServices } from './grpc-services.js';
import { livePageRoutes } from './live-page.js';
import { coordinatorMetrics } from './metrics.js';
import { StateDirectory } from './storage/state-directory.js';

export interface CoordinatorAddresses {
  grpc: Address;
  http: Address;
}

/** Resolves once `stop` has aborted and the last checkpoint is written. */
export async function runCoordinator(
  settings: Settings,
  log: Log,
  stop: AbortSignal,
  onListening?: (addresses: CoordinatorAddresses) => void,
): Promise<void> {
  const token = await readToken(settings);
  const httpAddress = settings.http ?? DEFAULT_HTTP;
  for (const address of [settings.listen, httpAddress]) {
    checkExposure(address, token, settings.insecure);
  }
  const credentials = await serverCredentials(settings);
  const natsAccess = await natsOptions(settings);

  const queue = await withCleanup(async (defer) => {
    const store = await StateDirectory.open(settings.stateDir);
    defer(() => store.close());
    store.load(log);
    const barriers = new NatsBarriers(natsAccess, log);
    defer(() => barriers.close());
    const coordinator = new Coordinator({
      incarnation: randomBytes(8).toString('hex'),
      barriers,
      store,
      kindOf,
      isLocal: false,
      retentionMs: settings.retention && 1000 * settings.retention,
      date: Date.now,
      maxQueue: settings.maxQueue,
      keepsPopulations: 'costly',
      log,
      now: () => performance.now(),
    });
    defer(() => coordinator.save('all'));
    barriers.announce(coordinator.barrierSubject);

    const health: Health = {
      whyNotReady: () => barriers.problem ?? (coordinator.queue.storageProblem || undefined),
    };
    const grpc = await serveGrpc(
      await addressesOf(settings.listen, log),
      credentials,
      health,
      (server) => addServices(server, coordinator, token, log),
    );
    defer(() => grpc.close());
    const http = await serveHttp(
      await addressesOf(httpAddress, log),
      health,
      coordinatorMetrics(coordinator),
      livePageRoutes(coordinator, token, httpAddress),
    );
    defer(() => http.close());
    const ticks = setInterval(() => coordinator.tick(), TICK_MS);
    defer(() => clearInterval(ticks));

    log.info('coordinator started', {
      listen: formatAddress(grpc.address),
      alsoListen: grpc.others.map(formatAddress).join(' ') || undefined,
      http: formatAddress(http.address),
      unfinishedJobs: coordinator.queue.unfinished,
    });
    onListening?.({ grpc: grpc.address, http: http.address });
    await untilAborted(anyOf(defer, stop, store.lost));
    store.lost.throwIfAborted();
    return coordinator.queue;
  });
  if (queue.storageProblem) {
    throw new EnvironmentError(`the last checkpoint failed: ${queue.storageProblem}`);
  }
  log.info('coordinator stopped');
}
