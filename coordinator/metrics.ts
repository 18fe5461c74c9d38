// Prometheus metrics. None has a label per job or agent, so their number never grows.

import { Counter, Histogram, type Registry } from 'prom-client';
import { addGauge, createRegistry } from '../shared/plumbing/http/process-metrics.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { Coordinator } from './coordinator.js';

export function coordinatorMetrics(coordinator: Coordinator): Registry {
  const registry = createRegistry();
  const registers = [registry];
  const { roster, queue } = coordinator;
  const evaluations = new Counter({
    name: 'firefold_evaluations_total',
    help: 'Candidate moves scored, over all jobs.',
    registers,
  });
  const reassignments = new Counter({
    name: 'firefold_reassignments_total',
    help: 'Slices taken back from an agent that left or was late.',
    registers,
  });
  const barrierSeconds = new Histogram({
    name: 'firefold_barrier_duration_seconds',
    help: 'Time from the broadcast of a barrier to its last report.',
    buckets: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10],
    registers,
  });
  coordinator.on('reassigned', () => reassignments.inc());
  coordinator.on('interval', (timing) => {
    barrierSeconds.observe(timing.seconds);
    evaluations.inc(timing.evaluations);
  });

  addGauge(
    registry,
    'firefold_best_energy',
    "The current job's lowest energy; 0 with no job.",
    () => fromMillionths(queue.pending.at(0)?.progress.best[0].energy ?? 0),
  );
  addGauge(registry, 'firefold_agents', 'Connected agents.', () => roster.peers.size);
  addGauge(registry, 'firefold_threads', 'Threads of the connected agents.', () => roster.threads);
  addGauge(
    registry,
    'firefold_queue_length',
    'Jobs that have not ended.',
    () => queue.pending.length,
  );
  addGauge(
    registry,
    'firefold_pending_members',
    'Members that the current job can share among agents; 1 if its population is still to be chosen.',
    () =>
      queue.pending.slice(0, 1).reduce((sum, { spec }) => sum + Math.max(1, spec.population), 0),
  );
  addGauge(
    registry,
    'firefold_checkpoint_age_seconds',
    'Age of the oldest progress that is in no checkpoint; 0 if there is none.',
    () => queue.unsavedSeconds,
  );
  return registry;
}
