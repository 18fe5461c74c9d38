// Whose turn it is. Batches share the threads evenly, and the jobs of a batch go in their order.
// A batch may use more than its share while the others leave threads free.

import type { Batch } from './job-queue.js';
import { ReadAhead } from './read-ahead.js';
import type { Run } from './run.js';

/** Beyond so many batches at once, they take turns at having work out. */
const MOST_SERVED = { least: 16, perThread: 4 };
/** A batch that has begun holds populations in memory, so beyond so many, newcomers wait. */
const MOST_BEGUN = { least: 256, perThread: 16 };
/** A thread is given about this much work at a time, so that it never waits for short units. */
const BACKLOG = { seconds: 0.04, mostUnits: 32 };
const SMOOTHING = 0.2;

/** A batch with unfinished jobs. */
export class ActiveBatch {
  /** Where in `jobIds` the jobs begin whose turn has not come. */
  next = 0;
  readonly jobIds: readonly string[];
  /** Runs that may have work to give. */
  readonly idle = new Set<Run>();
  readonly readAhead = new ReadAhead();
  /** While a cancel goes through its jobs, none of them starts. */
  halts = 0;
  /** The threads that its open work stands for. */
  load = 0;
  private unitSeconds?: number;

  constructor(readonly batch: Batch) {
    this.jobIds = batch.jobIds;
  }

  /** The part of a thread that one more lease stands for. Sums of these are exact. */
  get leaseLoad(): number {
    const part = Math.min(1, (this.unitSeconds ?? Infinity) / BACKLOG.seconds);
    return Math.max(1, Math.ceil(part * BACKLOG.mostUnits)) / BACKLOG.mostUnits;
  }

  noteUnit(seconds: number): void {
    if (!(seconds >= 0 && seconds < Infinity)) return;
    this.unitSeconds ??= seconds;
    this.unitSeconds += SMOOTHING * (seconds - this.unitSeconds);
  }
}

export class Turns {
  /** By id, oldest first. */
  readonly batches = new Map<string, ActiveBatch>();
  /** Those with work out. */
  readonly served = new Set<ActiveBatch>();
  private readonly newcomers = new Set<ActiveBatch>();
  /** Batches whose turn was spent on reading a job from the store. They go before newcomers. */
  private readonly justRead = new Set<ActiveBatch>();
  private readonly waiting = new Set<ActiveBatch>();
  private load = 0;
  /** The two lines alternate, so that neither can starve the other. */
  private isNewcomersTurn = true;

  add(batch: Batch): void {
    const active = new ActiveBatch(batch);
    this.batches.set(batch.id, active);
    this.newcomers.add(active);
  }

  remove(batchId: string): void {
    const active = this.batches.get(batchId) as ActiveBatch;
    this.batches.delete(batchId);
    for (const set of [this.served, this.newcomers, this.justRead, this.waiting]) {
      set.delete(active);
    }
    this.wakeServed();
  }

  /** Puts a batch that may have work to give at the end of the line. */
  wake(active: ActiveBatch): void {
    if (this.batches.get(active.batch.id) === active && !this.newcomers.has(active)) {
      this.waiting.add(active);
    }
  }

  /** For when a job of the batch has been read. */
  wakeAfterRead(active: ActiveBatch): void {
    if (active.load === 0 && this.batches.get(active.batch.id) === active) {
      this.justRead.add(active);
    } else this.wake(active);
  }

  /** For when threads have come free. */
  wakeServed(): void {
    for (const active of this.served) this.wake(active);
  }

  addLoad(active: ActiveBatch, threads: number): void {
    this.load += threads;
    active.load += threads;
    if (active.load > 0) this.served.add(active);
    else this.served.delete(active);
  }

  /** The threads that a batch may still take. */
  roomOf({ load }: ActiveBatch, threads: number): number {
    const share = threads / (this.served.size + Number(load === 0));
    return Math.max(share - load, threads - this.load);
  }

  /** Takes the batches that may give out work now from the line. */
  *due(threads: number): Generator<ActiveBatch> {
    const most = Math.max(MOST_SERVED.least, MOST_SERVED.perThread * threads);
    const mostBegun = Math.max(MOST_BEGUN.least, MOST_BEGUN.perThread * threads);
    for (;;) {
      const admits = this.batches.size - this.newcomers.size < mostBegun;
      const fresh = this.justRead.size > 0 || !admits ? this.justRead : this.newcomers;
      const line =
        fresh.size > 0 && (this.isNewcomersTurn || this.waiting.size === 0) ? fresh : this.waiting;
      const [active] = line;
      if (!active || (active.load === 0 && this.served.size >= most)) return;
      line.delete(active);
      // A newcomer's first turn only starts a read.
      if (line !== this.newcomers) this.isNewcomersTurn = line === this.waiting;
      yield active;
    }
  }
}
