// A run on one machine: the cluster's own coordinator and agent, joined in memory.

import { Coordinator, TICK_MS } from '../coordinator/coordinator.js';
import { followJobs } from '../coordinator/follow.js';
import type { JobStore } from '../coordinator/job.js';
import { statusesOf, statusOf } from '../coordinator/status.js';
import { MemoryStore } from '../coordinator/storage/memory-store.js';
import { Agent } from '../node-agent/agent.js';
import { ThreadPool } from '../node-agent/thread-pool.js';
import { inBatches } from '../shared/batches.js';
import { type Log, SILENT } from '../shared/plumbing/log/log.js';
import type { FollowedUpdate, Following, JobService } from '../shared/plumbing/transport/links.js';
import { MemoryTransport } from '../shared/plumbing/transport/memory.js';
import {
  type AgentMessage,
  type CoordinatorMessage,
  HEARTBEAT_MS,
} from '../shared/plumbing/transport/messages.js';
import type { Update } from '../shared/science/jobs/job-status.js';
import { kindOf } from '../shared/science/jobs/kinds.js';

const INTERRUPTED_AT_ONCE = 200;

export interface LocalOptions {
  threads: number;
  /** Called once the run is sure to start. Without it, a job is forgotten once its result is handed over. */
  openStore?: () => Promise<JobStore>;
  log?: Log;
}

/** The jobs after `update` that have anything to show, which would otherwise be lost. */
async function* interruptedAfter(
  coordinator: Coordinator,
  id: string,
  update: Update,
): AsyncGenerator<FollowedUpdate> {
  const { queue, scheduler } = coordinator;
  await queue.checkpoints.saveEnds();
  const rest = queue
    .jobIdsOf(id)
    .filter((jobId) => (queue.entry(jobId)?.order ?? 0) > update.cursor);
  const first = rest.find((jobId) => !queue.hasStopped(jobId));
  const shown = rest.filter(
    (jobId) =>
      jobId === first ||
      queue.hasStopped(jobId) ||
      scheduler.runs.get(jobId)?.job.progress.intervals,
  );
  for (const some of inBatches(shown, INTERRUPTED_AT_ONCE)) {
    yield {
      ...update,
      results: [],
      interrupted: await Promise.all(some.map((jobId) => statusOf(coordinator, jobId))),
    };
  }
}

/** As `followJobs`; and once its signal has aborted, what there is to show of the jobs that are left. */
export async function* followToInterruption(
  coordinator: Coordinator,
  id: string,
  following?: Following,
): AsyncGenerator<FollowedUpdate> {
  let latest: Update | undefined;
  for await (latest of followJobs(coordinator, id, following)) yield latest;
  if (latest?.current) yield* interruptedAfter(coordinator, id, latest);
}

export async function startLocalJobs({
  threads,
  openStore,
  log = SILENT,
}: LocalOptions): Promise<JobService> {
  const failed = new AbortController();
  const workforce = await ThreadPool.start(threads, { onFailure: (error) => failed.abort(error) });
  const store = await openStore?.().catch(async (error: unknown) => {
    await workforce.stop();
    throw error;
  });
  const transport = new MemoryTransport();
  const memory = new MemoryStore();
  const coordinator = new Coordinator({
    incarnation: 'local',
    store: store ?? memory,
    kindOf,
    isLocal: true,
    maxQueue: Infinity,
    keepsPopulations: store ? 'all' : 'none',
    log,
    now: () => performance.now(),
    date: Date.now,
  });
  const toAgent = transport.outletTo<CoordinatorMessage>(() => agent);
  const inlet = coordinator.roster.accept(toAgent);
  const onRefusal = (reason: string): void => failed.abort(new Error(reason));
  const agent: Agent = new Agent(
    { name: 'local', workforce, log: SILENT, onRefusal },
    transport.outletTo<AgentMessage>(() => inlet),
  );
  const timers = [
    setInterval(() => coordinator.tick(), TICK_MS),
    setInterval(() => agent.heartbeat(), HEARTBEAT_MS),
  ];

  async function* follow(id: string, following?: Following): AsyncGenerator<FollowedUpdate> {
    for await (const update of followToInterruption(coordinator, id, following)) {
      failed.signal.throwIfAborted();
      await memory.remove(update.results.map(({ jobId }) => jobId));
      yield update;
    }
  }

  return {
    submit: (specs) => coordinator.submit(specs),
    follow,
    list: (id = '') => statusesOf(coordinator, id),
    cancel: (id) => coordinator.cancel(id),
    delete: (id) => coordinator.delete(id),
    close: async () => {
      timers.forEach(clearInterval);
      agent.closed();
      await Promise.all([coordinator.close(), workforce.stop()]);
    },
  };
}
