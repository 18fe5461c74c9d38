// What a process has while it leads: a Coordinator with its clock running, and the views of it.

import { randomBytes } from 'node:crypto';
import type { Log } from '../shared/plumbing/log/log.js';
import type { NatsBarriers } from '../shared/plumbing/transport/nats/barriers.js';
import { kindOf } from '../shared/science/jobs/kinds.js';
import { Activity } from './activity.js';
import { Coordinator, type CoordinatorParts, TICK_MS } from './coordinator.js';
import { Demand } from './demand.js';

const DEMAND_EVERY_MS = 250;

export interface OfficeParts extends Pick<
  CoordinatorParts,
  'store' | 'maxQueue' | 'retentionMs' | 'keepsPopulations'
> {
  barriers?: NatsBarriers;
  log: Log;
}

export class Office {
  readonly coordinator: Coordinator;
  readonly activity = new Activity();
  readonly demand: Demand;
  private readonly timers: NodeJS.Timeout[];

  constructor(parts: OfficeParts) {
    const coordinator = (this.coordinator = new Coordinator({
      ...parts,
      incarnation: randomBytes(8).toString('hex'),
      kindOf,
      isLocal: false,
      date: Date.now,
      now: () => performance.now(),
    }));
    parts.barriers?.announce(coordinator.roster.barrierSubject);
    coordinator.on('work', (...work) => this.activity.record(...work, performance.now() / 1000));
    this.demand = new Demand(coordinator);
    this.timers = [
      setInterval(() => coordinator.tick(), TICK_MS),
      setInterval(() => void this.demand.refresh(), DEMAND_EVERY_MS),
    ];
  }

  /** Writes the last checkpoint, if it still can. */
  close(): Promise<void> {
    this.timers.forEach(clearInterval);
    return this.coordinator.close();
  }
}
