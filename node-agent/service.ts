// `firefold agent`: threads, NATS, the link to the coordinator, and probes, until told to stop.

import { hostname } from 'node:os';
import { ServerCredentials } from '@grpc/grpc-js';
import { Counter } from 'prom-client';
import { formatAddress } from '../shared/plumbing/config/parsers.js';
import { DEFAULT_COORDINATORS, type Settings } from '../shared/plumbing/config/schema.js';
import { checkExposure, readAgentToken } from '../shared/plumbing/config/secrets.js';
import { InputError } from '../shared/errors.js';
import { addGauge, createRegistry } from '../shared/plumbing/http/process-metrics.js';
import { type Health, serveHttp } from '../shared/plumbing/http/server.js';
import { addressesOf } from '../shared/plumbing/http/listen.js';
import { anyOf, untilAborted, withCleanup } from '../shared/lifetime.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { coordinatorAccess } from '../shared/plumbing/transport/grpc-access.js';
import { serveGrpc } from '../shared/plumbing/transport/grpc-server.js';
import { NatsBarriers } from '../shared/plumbing/transport/nats/barriers.js';
import { defaultThreads } from './cpu-quota.js';
import { CoordinatorLink, type Coordinators } from './link.js';
import { ThreadPool } from './thread-pool.js';

/** Resolves once `stop` has aborted and the slice is handed back. */
export async function runAgent(settings: Settings, log: Log, stop: AbortSignal): Promise<void> {
  const addresses = settings.coordinator ?? DEFAULT_COORDINATORS;
  const coordinators: Coordinators = {
    addresses: () => addresses,
    accessTo: async (address) =>
      coordinatorAccess(settings, address, await readAgentToken(settings)),
  };
  // Files that cannot be read at the start are a mistake, not a rotation.
  await coordinators.accessTo(addresses[0]);
  const token = await readAgentToken(settings);
  for (const address of [settings.http, settings.health]) {
    if (address) checkExposure(address, token, settings.insecure);
  }

  const failed = new AbortController();
  const threads = settings.threads ?? defaultThreads();
  const registry = createRegistry();
  const evaluations = new Counter({
    name: 'firefold_agent_evaluations_total',
    help: 'Candidate moves that this agent has scored.',
    registers: [registry],
  });
  await withCleanup(async (defer) => {
    const barriers = await NatsBarriers.open(settings, log);
    defer(() => barriers?.close());
    const workforce = await ThreadPool.start(threads, {
      onFailure: (error) => failed.abort(error),
      onEvaluations: (count) => evaluations.inc(count),
    });
    defer(() => workforce.stop());
    const name = settings.name ?? hostname();
    const onRefusal = (reason: string): void =>
      failed.abort(new InputError(`the coordinator refused this agent: ${reason}`));
    const link = new CoordinatorLink(coordinators, { name, workforce, barriers, log, onRefusal });
    defer(() => link.stop());

    const health: Health = {
      whyNotReady: () => {
        if (!link.isRegistered) return 'not registered with the coordinator';
        return link.needsNats ? barriers?.problem : undefined;
      },
    };
    addGauge(registry, 'firefold_agent_threads', 'Search threads.', () => threads);
    addGauge(
      registry,
      'firefold_agent_ready',
      '1 while the agent has both its coordinator and NATS.',
      () => Number(health.whyNotReady() === undefined),
    );
    const http =
      settings.http && (await serveHttp(await addressesOf(settings.http, log), health, registry));
    defer(() => http?.close());
    const plain = ServerCredentials.createInsecure();
    const grpc =
      settings.health &&
      (await serveGrpc(await addressesOf(settings.health, log), {
        credentials: () => plain,
        health,
      }));
    defer(() => grpc?.close());
    log.info('agent started', {
      name,
      threads,
      http: http && formatAddress(http.address),
      health: grpc && formatAddress(grpc.address),
    });
    await untilAborted(anyOf(defer, stop, failed.signal));
  });
  failed.signal.throwIfAborted();
  log.info('agent stopped');
}
