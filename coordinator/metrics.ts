// Prometheus metrics. None has a label per job or agent, so their number never grows.

import { Counter, Histogram, type Registry } from 'prom-client';
import { addGauge, createRegistry } from '../shared/plumbing/http/process-metrics.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { Coordinator } from './coordinator.js';
import type { Run } from './run.js';

/** Each costs a read of the store, and more than this ask for all the agents there are. */
const MOST_BATCHES_READ = 100;

/** A population that follows the threads asks for twice its size, so an autoscaler adds agents step by step. */
function threadsWantedBy({ job: { spec }, population, mayGrow }: Run): number {
  return mayGrow ? 2 * population : population || spec.population;
}

function pendingMembers({ queue, scheduler }: Coordinator): number {
  const running = [...scheduler.runs.values()];
  const begun = new Set(running.map(({ job }) => job.batchId));
  const next = [...scheduler.activeBatchIds()]
    .slice(0, MOST_BATCHES_READ)
    .flatMap((batchId) => (begun.has(batchId) ? [] : (scheduler.nextOf(batchId) ?? [])))
    .map((jobId) => queue.find(jobId));
  const members = [...running.map(threadsWantedBy), ...next.map(({ spec }) => spec.population)];
  return members.reduce((sum, count) => sum + Math.max(0, count - 1), queue.unfinished);
}

export function coordinatorMetrics(coordinator: Coordinator): Registry {
  const registry = createRegistry();
  const registers = [registry];
  const { roster, queue, scheduler } = coordinator;
  const evaluations = new Counter({
    name: 'firefold_evaluations_total',
    help: 'Candidate moves scored, over all jobs.',
    registers,
  });
  const reassignments = new Counter({
    name: 'firefold_reassignments_total',
    help: 'Times that work was taken back from an agent that left or was late.',
    registers,
  });
  const barrierSeconds = new Histogram({
    name: 'firefold_barrier_duration_seconds',
    help: 'Time from the broadcast of a barrier to its last report.',
    buckets: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10],
    registers,
  });
  coordinator.on('reassigned', () => reassignments.inc());
  coordinator.on('barrier', (seconds) => barrierSeconds.observe(seconds));
  coordinator.on('evaluations', (count) => evaluations.inc(count));

  addGauge(
    registry,
    'firefold_best_energy',
    'The lowest energy of the job that has been running longest; 0 with none.',
    () => {
      const [oldest] = scheduler.runs.values();
      return oldest ? fromMillionths(oldest.job.progress.best[0].energy) : 0;
    },
  );
  addGauge(registry, 'firefold_agents', 'Connected agents.', () => roster.peers.size);
  addGauge(registry, 'firefold_threads', 'Threads of the connected agents.', () => roster.threads);
  addGauge(registry, 'firefold_queue_length', 'Jobs that have not ended.', () => queue.unfinished);
  addGauge(
    registry,
    'firefold_pending_members',
    'Threads that the unfinished jobs could use: the members of those whose turn it is, doubled where the population can grow, and 1 for each other.',
    () => pendingMembers(coordinator),
  );
  addGauge(
    registry,
    'firefold_checkpoint_age_seconds',
    'Age of the oldest progress that is in no checkpoint; 0 if there is none.',
    () => queue.unsavedSeconds,
  );
  return registry;
}
