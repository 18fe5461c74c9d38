// Tasks that wait for a thread. The batch that has had the least of the threads' time goes first.

import { isMemberWork, type Task } from './workforce.js';

/** How far ahead of the others a batch starts, so that a short job is not held up at all. */
const HEAD_START_MS = 500;
const FORGET_AFTER_MS = 5000;
const LONGEST_ROUND = 256;

interface Share {
  waiting: Task[];
  usedMs: number;
  usedAt: number;
  /** How many of its tasks a thread can be expected to finish in a round. */
  roundLength: number;
}

export class FairQueue {
  private readonly shares = new Map<string, Share>();
  /** What the batches that are being served have used. */
  private levelMs = 0;

  add(task: Task): void {
    this.shareOf(task.batchId).waiting.push(task);
  }

  /** For tasks of one batch that a thread did not get to. */
  putBack(tasks: readonly Task[]): void {
    if (tasks.length > 0) this.shareOf(tasks[0].batchId).waiting.unshift(...tasks);
  }

  charge(batchId: string, ms: number, tasksDone: number, now: number): void {
    const share = this.shareOf(batchId);
    const rivals = [...this.shares.values()].filter(
      (other) => other !== share && other.waiting.length > 0,
    );
    // Or a stream of newcomers would keep the level, and so themselves, below the older batches.
    this.levelMs += ms / (1 + rivals.length);
    share.usedMs += ms;
    share.usedAt = now;
    share.roundLength = Math.max(1, Math.min(2 * tasksDone, LONGEST_ROUND));
  }

  /**
   * Some tasks of one batch, leaving enough for the other threads, or none if no batch that `may` go
   * has any. `runningMs` is what a batch is using and has not been charged for.
   */
  nextRound(
    threads: number,
    may: (batchId: string) => boolean,
    runningMs: (batchId: string) => number,
  ): Task[] {
    let next: Share | undefined;
    let leastMs = Infinity;
    for (const [batchId, share] of this.shares) {
      if (share.waiting.length === 0 || !may(batchId)) continue;
      const ms = share.usedMs + runningMs(batchId);
      if (ms < leastMs) [next, leastMs] = [share, ms];
    }
    if (!next) return [];
    this.levelMs = Math.max(this.levelMs, next.usedMs);
    // A thread takes half of its share, so that threads end together and leases are answered early.
    // Neither reason holds for the members of an agent that has one thread.
    const takesAll = threads === 1 && isMemberWork(next.waiting[0].work);
    const evenShare = next.waiting.length / threads;
    const length = Math.min(next.roundLength, Math.ceil(takesAll ? evenShare : evenShare / 2));
    const round = next.waiting.splice(0, length).filter((task) => !task.isAbandoned());
    if (round.length > 0) return round;
    next.waiting = next.waiting.filter((task) => !task.isAbandoned());
    return this.nextRound(threads, may, runningMs);
  }

  forgetIdle(now: number): void {
    for (const [batchId, { waiting, usedAt }] of this.shares) {
      if (waiting.length === 0 && now - usedAt > FORGET_AFTER_MS) this.shares.delete(batchId);
    }
  }

  private shareOf(batchId: string): Share {
    const share = this.shares.get(batchId) ?? {
      waiting: [],
      usedMs: -Infinity,
      usedAt: 0,
      roundLength: 1,
    };
    this.shares.set(batchId, share);
    share.usedMs = Math.max(share.usedMs, this.levelMs - HEAD_START_MS);
    return share;
  }
}
