// What the agents have been doing lately, for the live page.

import type { AgentView } from '../shared/plumbing/page/views.js';
import type { Peer } from './roster.js';

/** Rates are averaged over about this long, or over an interval if that is longer. */
const MEMORY_SECONDS = 2;

/** Sums in which the past fades. */
interface Recent {
  at: number;
  seconds: number;
  evaluations: number;
  threadSeconds: number;
}

export class Activity {
  private readonly agents = new WeakMap<Peer, Recent>();

  /** `now` is in seconds. */
  record(peer: Peer, evaluations: number, threadSeconds: number, now: number): void {
    if (!(threadSeconds > 0 && threadSeconds < Infinity)) return;
    const before = this.agents.get(peer);
    const gap = now - (before?.at ?? -Infinity);
    // After a pause, only the work itself says how long it took.
    const seconds = gap > MEMORY_SECONDS + threadSeconds ? threadSeconds / peer.threads : gap;
    const kept = Math.exp(-gap / Math.max(MEMORY_SECONDS, seconds));
    this.agents.set(peer, {
      at: now,
      seconds: seconds + kept * (before?.seconds ?? 0),
      evaluations: evaluations + kept * (before?.evaluations ?? 0),
      threadSeconds: threadSeconds + kept * (before?.threadSeconds ?? 0),
    });
  }

  viewOf(peer: Peer, { members, leased }: { members: number; leased: number }): AgentView {
    const hasWork = members + leased > 0;
    const recent = hasWork ? this.agents.get(peer) : undefined;
    const working = hasWork ? 'working' : 'idle';
    return {
      id: peer.id,
      name: peer.name,
      threads: peer.threads,
      condition: peer.isDeaf ? 'no NATS' : peer.isLate ? 'late' : working,
      members,
      leasedThreads: Math.min(peer.threads, Math.ceil(leased)),
      evaluationsPerSecond: recent ? recent.evaluations / recent.seconds : 0,
      idleFraction: recent
        ? Math.max(0, 1 - recent.threadSeconds / peer.threads / recent.seconds)
        : 0,
    };
  }
}
