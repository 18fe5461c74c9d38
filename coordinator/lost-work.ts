// Work that has been taken back from agents, until it is clear whether they have died.

import type { Peer, Roster } from './roster.js';
import type { Loss } from './suspects.js';

/** An agent that has been heard within this time has missed no heartbeat. */
const ALIVE_WITHIN_MS = 900;

export class LostWork<Job> {
  private readonly byAgent = new Map<Peer, Loss<Job>[]>();

  /** Call it also for an agent that has left with no work. */
  note(peer: Peer, ...losses: Loss<Job>[]): void {
    this.byAgent.set(peer, [...(this.byAgent.get(peer) ?? []), ...losses]);
  }

  /** Gives the work of each agent that is gone without a goodbye. Forgets that of agents that live. */
  *takeOfLostAgents({ peers }: Roster): Generator<[Peer, Loss<Job>[]]> {
    for (const [peer, losses] of this.byAgent) {
      if (peers.has(peer) && peer.silentMs > ALIVE_WITHIN_MS) continue;
      this.byAgent.delete(peer);
      if (!peers.has(peer) && !peer.isExcused) yield [peer, losses];
    }
  }
}
