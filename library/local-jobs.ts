// A run on one machine: the cluster's own coordinator and agent, joined in memory.

import { Coordinator, TICK_MS } from '../coordinator/coordinator.js';
import type { Job, JobStore } from '../coordinator/job.js';
import { watchJob } from '../coordinator/watch.js';
import { Agent } from '../node-agent/agent.js';
import { ThreadPool } from '../node-agent/thread-pool.js';
import { anyOf, withCleanup } from '../shared/lifetime.js';
import { type Log, SILENT } from '../shared/plumbing/log/log.js';
import { populationOf } from '../shared/science/search/algorithms.js';
import type { JobService } from '../shared/plumbing/transport/links.js';
import { MemoryTransport } from '../shared/plumbing/transport/memory.js';
import {
  type AgentMessage,
  type CoordinatorMessage,
  HEARTBEAT_MS,
} from '../shared/plumbing/transport/messages.js';

export interface LocalOptions {
  threads: number;
  store?: JobStore;
  restored?: readonly Job[];
  log?: Log;
}

export async function startLocalJobs({
  threads,
  store,
  restored = [],
  log = SILENT,
}: LocalOptions): Promise<JobService> {
  const failed = new AbortController();
  const workforce = await ThreadPool.start(threads, { onFailure: (error) => failed.abort(error) });
  const transport = new MemoryTransport();
  const coordinator = new Coordinator({
    incarnation: 'local',
    barriers: transport,
    store,
    restored,
    maxQueue: Infinity,
    keepsPopulations: store !== undefined,
    log,
    now: () => performance.now(),
  });
  const toAgent = transport.outletTo<CoordinatorMessage>(() => agent);
  const inlet = coordinator.roster.accept(toAgent);
  const onRefusal = (reason: string): void => failed.abort(new Error(reason));
  const agent: Agent = new Agent(
    { name: 'local', workforce, barriers: transport, log: SILENT, onRefusal },
    transport.outletTo<AgentMessage>(() => inlet),
  );
  const timers = [
    setInterval(() => coordinator.tick(), TICK_MS),
    setInterval(() => agent.heartbeat(), HEARTBEAT_MS),
  ];

  const later = <T>(call: () => T): Promise<T> => Promise.resolve().then(call);
  return {
    submit: (specs) =>
      later(() =>
        coordinator.submit(
          specs.map((spec) => ({ ...spec, population: populationOf(spec, threads) })),
        ),
      ),
    list: () => later(() => coordinator.queue.all().map((job) => coordinator.statusOf(job))),
    cancel: (jobId) => later(() => coordinator.cancel(jobId)),
    watch: (jobId, show, signal) =>
      withCleanup(async (defer) => {
        const status = await watchJob(
          coordinator,
          jobId,
          show,
          anyOf(defer, signal, failed.signal),
        );
        failed.signal.throwIfAborted();
        return status;
      }),
    close: async () => {
      timers.forEach(clearInterval);
      agent.closed();
      inlet.closed();
      coordinator.queue.saveChanged();
      await workforce.stop();
    },
  };
}
