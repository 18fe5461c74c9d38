// Prometheus metrics. None has a label per job or agent, so their number never grows. Anyone may ask
// for them, so none reads the store.

import { Counter, Histogram, type Registry } from 'prom-client';
import { addGauge, createRegistry } from '../shared/plumbing/http/process-metrics.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { Coordinator } from './coordinator.js';
import type { Office } from './office.js';

/** The longest interval takes about a minute for each member that a thread has. */
const BARRIER_BUCKETS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000];

/** A standby gives 0 for each of these. */
const GAUGES: [name: string, help: string, read: (office: Office) => number][] = [
  ['leader', '1 while this coordinator leads.', () => 1],
  [
    'best_energy',
    'The lowest energy of the job that has been running longest; 0 with none.',
    ({ coordinator }) => {
      const [oldest] = coordinator.scheduler.runs.values();
      return oldest ? fromMillionths(oldest.job.progress.best[0].energy) : 0;
    },
  ],
  ['agents', 'Connected agents.', ({ coordinator }) => coordinator.roster.peers.size],
  ['threads', 'Threads of the connected agents.', ({ coordinator }) => coordinator.roster.threads],
  ['queue_length', 'Jobs that have not ended.', ({ coordinator }) => coordinator.queue.unfinished],
  [
    'pending_members',
    'Threads that the unfinished jobs could use: twice what they have for those that can spread further, and at least 1 for each.',
    ({ demand }) => demand.threads,
  ],
  [
    'barrier_age_seconds',
    'How long the oldest open barrier has been waiting for its reports; 0 with none.',
    ({ coordinator }) =>
      [...coordinator.scheduler.runs.values()].reduce(
        (oldest, { barrier }) => Math.max(oldest, barrier?.openSeconds ?? 0),
        0,
      ),
  ],
  [
    'checkpoint_age_seconds',
    'Age of the oldest progress that is in no checkpoint; 0 if there is none.',
    ({ coordinator }) => coordinator.queue.checkpoints.unsavedSeconds,
  ],
  [
    'store_failing',
    '1 while the store refuses checkpoints.',
    ({ coordinator }) => Number(coordinator.queue.checkpoints.problem !== ''),
  ],
];

export interface CoordinatorMetrics {
  registry: Registry;
  /** Call with each Coordinator that this process comes to have. */
  observe(coordinator: Coordinator): void;
}

export function coordinatorMetrics(current: () => Office | undefined): CoordinatorMetrics {
  const registry = createRegistry();
  const registers = [registry];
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
    help: 'Time from the first broadcast of a barrier to its last report, outages included.',
    buckets: BARRIER_BUCKETS,
    registers,
  });
  for (const [name, help, read] of GAUGES) {
    addGauge(registry, `firefold_${name}`, help, () => {
      const office = current();
      return office ? read(office) : 0;
    });
  }
  return {
    registry,
    observe(coordinator) {
      coordinator.on('reassigned', () => reassignments.inc());
      coordinator.on('barrier', (seconds) => barrierSeconds.observe(seconds));
      coordinator.on('evaluations', (count) => evaluations.inc(count));
    },
  };
}
