// Reads the stream as it grows, and keeps the journal's table of contents ready for a takeover.

import { EnvironmentError } from '../../../shared/errors.js';
import type { ReplicatedStream, StreamEntry } from '../../../shared/plumbing/transport/links.js';
import { Replay } from '../journal/replay.js';
import { Segments } from '../journal/volume.js';
import { type Leader, leaderIn } from './lease.js';

const READ_AT_ONCE = 16;

export class Follower {
  replay = new Replay();
  /** Each entry is a segment of the journal. */
  segments = new Segments();
  /** The number of the last entry that has been read. */
  last = 0;
  /** As the latest lease names it. */
  leader?: Leader;
  /** Nobody has led yet, or the last leader has resigned. */
  isVacant = true;
  /** An entry counts as lost only at the second look, since a server that is starting may lack it. */
  private missing = 0;

  constructor(private readonly stream: ReplicatedStream) {}

  /** Reads up to what was the stream's end when it was called. True if there was anything new. */
  async catchUp(): Promise<boolean> {
    const { first, last } = await this.stream.span();
    // If entries were dropped unread, start over. What is left of a journal always holds all of its jobs.
    if (first > this.last + 1 || last < this.last) this.restartAt(first);
    this.segments.deleteBefore(first);
    const before = this.last;
    while (this.last < last) {
      const length = Math.min(READ_AT_ONCE, last - this.last);
      const reads = Array.from({ length }, (_, at) => this.stream.read(this.last + 1 + at));
      for (const entry of await Promise.all(reads)) {
        if (!entry) return this.passGap();
        await this.take(entry);
      }
    }
    return this.last !== before;
  }

  private restartAt(first: number): void {
    this.replay = new Replay();
    this.segments = new Segments();
    this.isVacant = first === 1;
    this.last = first - 1;
  }

  /** The next entry is gone. Cleaning has dropped it, or else the stream has lost it. */
  private async passGap(): Promise<boolean> {
    const { first, last } = await this.stream.span();
    const next = this.last + 1;
    if (first <= next && next <= last && !(await this.stream.read(next))) {
      if (this.missing !== next) {
        this.missing = next;
        throw new EnvironmentError(`entry ${next} of the stream is missing`);
      }
      this.replay.damage.push(++this.last);
    }
    await this.catchUp();
    return true;
  }

  private async take(entry: StreamEntry): Promise<void> {
    const number = this.last + 1;
    if (entry.kind === 'lease') this.leader = leaderIn(entry);
    else await this.replay.read(entry.bytes, number, 0);
    this.isVacant = entry.kind === 'lease' && !this.leader;
    this.segments.setSize(number, entry.bytes.length);
    this.last = number;
  }
}
