// How fast each agent is at one job, and what that means for the size of its slice.

import type { Peer } from './roster.js';

/** Until any agent has been timed. */
const ASSUMED_MS_PER_STEP = 1e-4;
const SMOOTHING = 0.3;
/** One stall says little about speed, so a timing counts as at most this many times the estimate. */
const LARGEST_SURPRISE = 4;
/** An agent too slow to be given work is tried again after this long. */
const FORGET_AFTER_MS = 30_000;

/** How many members each agent is to advance. */
export type Shares = Map<Peer, number>;

export class Speeds {
  /** Per thread, from the broadcast of a barrier to the report, so the network counts too. */
  private readonly timings = new Map<Peer, { msPerStep: number; at: number }>();

  record(peer: Peer, members: number, steps: number, elapsedMs: number, now: number): void {
    const sample = Math.max(elapsedMs, 0.001) / (Math.ceil(members / peer.threads) * steps);
    const known = this.timings.get(peer)?.msPerStep ?? sample;
    const msPerStep = known + SMOOTHING * (Math.min(sample, LARGEST_SURPRISE * known) - known);
    this.timings.set(peer, { msPerStep, at: now });
  }

  forgetOld(now: number, holders: Shares): void {
    for (const [peer, { at }] of this.timings) {
      if (!holders.has(peer) && now - at > FORGET_AFTER_MS) this.timings.delete(peer);
    }
  }

  /** An agent that has not been timed is taken to be as fast as the fastest. */
  private msPerStep(peer: Peer): number {
    const timing = this.timings.get(peer);
    if (timing) return timing.msPerStep;
    if (this.timings.size === 0) return ASSUMED_MS_PER_STEP;
    return Math.min(...Array.from(this.timings.values(), ({ msPerStep }) => msPerStep));
  }

  expectedMs(peer: Peer, members: number, steps: number): number {
    return Math.ceil(members / peer.threads) * steps * this.msPerStep(peer);
  }

  /** When the last agent would finish, per step. */
  makespan(shares: Shares): number {
    return Math.max(0, ...Array.from(shares, ([peer, count]) => this.expectedMs(peer, count, 1)));
  }

  /**
   * Deals members a round at a time, one per thread, to whichever agent would finish it first.
   * `takenOf` is the part of an agent's threads that other jobs have.
   */
  divide(members: number, peers: readonly Peer[], takenOf: (peer: Peer) => number): Shares {
    const shares: Shares = new Map();
    if (peers.length === 0) return shares;
    const roundMs = peers.map((peer) => this.msPerStep(peer));
    const nextFinish = roundMs.map((ms, at) => ms * (1 + Math.min(1, takenOf(peers[at]))));
    for (let left = members; left > 0;) {
      const first = nextFinish.indexOf(Math.min(...nextFinish));
      const peer = peers[first];
      const dealt = Math.min(left, peer.threads);
      shares.set(peer, (shares.get(peer) ?? 0) + dealt);
      nextFinish[first] += roundMs[first];
      left -= dealt;
    }
    return shares;
  }
}
