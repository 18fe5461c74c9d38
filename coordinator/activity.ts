// What the agents have been doing lately, for the live page.

import type { AgentView } from '../shared/plumbing/page/views.js';
import type { IntervalTiming } from './barrier.js';
import type { Peer } from './roster.js';

/** Rates are averaged over about this long. */
const MEMORY_SECONDS = 2;

export class Activity {
  private readonly agents = new WeakMap<Peer, { members: number; rate: number; idle: number }>();

  record({ seconds, agents }: IntervalTiming, peers: Iterable<Peer>): void {
    if (seconds <= 0) return;
    for (const peer of peers) {
      const { members = 0, evaluations = 0, busySeconds = 0 } = agents.get(peer) ?? {};
      const now = { rate: evaluations / seconds, idle: Math.max(0, 1 - busySeconds / seconds) };
      const before = this.agents.get(peer) ?? now;
      const weight = Math.min(1, seconds / MEMORY_SECONDS);
      this.agents.set(peer, {
        members,
        rate: before.rate + weight * (now.rate - before.rate),
        idle: before.idle + weight * (now.idle - before.idle),
      });
    }
  }

  viewOf(peer: Peer, isJobRunning: boolean): AgentView {
    const recent = isJobRunning ? this.agents.get(peer) : undefined;
    const working = recent?.members ? 'working' : 'idle';
    return {
      id: peer.id,
      name: peer.name,
      threads: peer.threads,
      condition: peer.isDeaf ? 'no NATS' : peer.isLate ? 'late' : working,
      members: recent?.members ?? 0,
      evaluationsPerSecond: recent?.rate ?? 0,
      idleFraction: recent?.idle ?? 0,
    };
  }
}
