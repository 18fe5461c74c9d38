// One process's part in choosing the leader: it follows the stream, and claims it when the leader has
// resigned or fallen silent. It does no I/O of its own. lease.ts has the protocol.

import { EnvironmentError } from '../../../shared/errors.js';
import type { ReplicatedStream } from '../../../shared/plumbing/transport/links.js';
import { plural } from '../../../shared/text.js';
import { Journal, type JournalOptions } from '../journal/journal.js';
import { Follower } from './follower.js';
import { type Clock, type Leader, leaseEntry, TIMING } from './lease.js';
import { StreamVolume } from './stream-volume.js';

/** The time for which one process leads. */
export interface Term {
  journal: Journal;
  /** Aborts when the term is over, with the reason. */
  lost: AbortSignal;
  resign(): Promise<void>;
}

export interface ElectionParts extends JournalOptions {
  stream: ReplicatedStream;
  self: Leader;
  clock: Clock;
  /** Hears whenever `leader` changes, and of the first entry that this leader is seen to append. */
  onLeader?(leader: Leader | undefined, isAlive: boolean): void;
}

export class Election {
  /** Why the stream cannot be followed; undefined if it can. */
  problem?: string = 'the store has not been read yet';
  /** The process that leads as far as this one knows, unless that is this one. */
  leader?: Leader;
  private isLeaderAlive = false;

  constructor(private readonly parts: ElectionParts) {}

  /** Resolves when this process leads, or with undefined when `stop` has aborted. */
  async win(stop: AbortSignal): Promise<Term | undefined> {
    const { stream, self, clock, log } = this.parts;
    const follower = new Follower(stream);
    let heardAt: number | undefined;
    for (; !stop.aborted; await clock.sleep(TIMING.retryMs)) {
      try {
        const hasNews = await follower.catchUp();
        this.problem = undefined;
        this.noteLeader(follower.leader, hasNews && heardAt !== undefined);
        if (hasNews || heardAt === undefined) heardAt = clock.now();
        const isFree =
          follower.isVacant ||
          follower.leader?.id === self.id ||
          clock.now() - heardAt >= TIMING.takeOverAfterMs;
        if (!isFree || stop.aborted) continue;
        if (await stream.append(leaseEntry(self), follower.last)) return this.beginTerm(follower);
      } catch (error) {
        if (!(error instanceof EnvironmentError)) throw error;
        const isNews = error.message !== this.problem && error.message !== 'not connected to NATS';
        if (isNews) log.warn(`${error.message}; still trying`);
        this.problem = error.message;
      }
    }
    return undefined;
  }

  private noteLeader(named: Leader | undefined, isAlive: boolean): void {
    const leader = named?.id === this.parts.self.id ? undefined : named;
    const isSame = leader?.id === this.leader?.id;
    if (isSame && (this.isLeaderAlive || !isAlive || !leader)) return;
    this.leader = leader;
    this.isLeaderAlive = isAlive;
    this.parts.onLeader?.(leader, isAlive);
  }

  private beginTerm({ replay, segments, last }: Follower): Term {
    const { stream, self, clock, log } = this.parts;
    if (replay.damage.length > 0) {
      log.warn(
        `passed over ${plural(replay.damage.length, 'damaged or lost record')} in the stream; a job goes back to the checkpoint before, if it has one`,
      );
    }
    this.noteLeader(undefined, false);
    segments.setSize(last + 1, 0);
    const volume = new StreamVolume(stream, segments, clock);
    const journal = new Journal(volume, replay, this.parts);
    void volume.keepLease(self, () => journal.tidy());
    return {
      journal,
      lost: volume.lost,
      resign: () => journal.close().then(() => volume.resign()),
    };
  }
}
