// An agent's threads. A task cannot be paused, so one that is no longer wanted ends with its thread,
// and one that runs long is left to share its core with an extra thread.

import { EnvironmentError, messageOf } from '../shared/errors.js';
import { plural } from '../shared/text.js';
import { threadsThatFit } from './address-space.js';
import { FairQueue } from './fair-queue.js';
import { Thread, type ThreadEvents } from './thread.js';
import type { Task, TaskResult, Workforce } from './workforce.js';

const WATCH_EVERY_MS = 50;
/** Most tasks end sooner than this, and than a new thread would be warm. */
const ABANDONED_AFTER_MS = 100;
/** A task that has run this long no longer keeps other batches from having a thread. */
const LONG_TASK_MS = 300;
const MOST_THREADS_PER_CORE = 4;
const EXTRA_THREAD_IDLE_MS = 5000;

export interface PoolEvents {
  /** A thread could not be started, and none is left. */
  onFailure(error: unknown): void;
  onEvaluations?(count: number): void;
}

export class ThreadPool implements Workforce, ThreadEvents {
  private readonly ready = new Set<Thread>();
  private readonly starting = new Set<Promise<void>>();
  private readonly queue = new FairQueue();
  private watcher?: NodeJS.Timeout;
  private isStopped = false;
  private readonly mostThreads: number;

  private constructor(
    readonly threads: number,
    private readonly events: PoolEvents,
  ) {
    this.mostThreads = Math.min(MOST_THREADS_PER_CORE * threads, threadsThatFit());
  }

  static async start(threads: number, events: PoolEvents): Promise<ThreadPool> {
    // V8 would abort the process.
    if (threads > threadsThatFit()) {
      throw new EnvironmentError(
        `the limit on address space leaves room for ${plural(threadsThatFit(), 'thread')}; raise "ulimit -v", or lower --threads`,
      );
    }
    const pool = new ThreadPool(threads, events);
    const starts = await Promise.allSettled(
      Array.from({ length: threads }, () => Thread.start(pool)),
    );
    for (const start of starts) if (start.status === 'fulfilled') pool.ready.add(start.value);
    const failure = starts.find((start) => start.status === 'rejected');
    if (failure) {
      await pool.stop();
      throw new EnvironmentError(
        `cannot start a thread (${messageOf(failure.reason)}); raise the limits on processes and memory, or lower --threads`,
      );
    }
    pool.watcher = setInterval(() => pool.watch(), WATCH_EVERY_MS).unref();
    return pool;
  }

  run(tasks: readonly Task[]): void {
    for (const task of tasks) this.queue.add(task);
    this.dispatch();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearInterval(this.watcher);
    await Promise.all(this.starting);
    await Promise.all(Array.from(this.ready, (thread) => thread.stop()));
  }

  onResults(thread: Thread, results: TaskResult[]): void {
    const { round } = thread;
    this.charge(thread, results.length);
    thread.rest();
    this.queue.putBack(round.slice(results.length));
    this.dispatch();
    results.forEach((result, at) => {
      this.events.onEvaluations?.(result.evaluations);
      if (!round[at].isAbandoned()) round[at].done(result);
    });
  }

  onCrash(thread: Thread, reason: string): void {
    this.discard(thread, `its thread crashed: ${reason}`);
  }

  private charge({ round, since }: Thread, tasksDone: number): void {
    const now = performance.now();
    if (round.length > 0) this.queue.charge(round[0].batchId, now - since, tasksDone, now);
  }

  /** Ends a thread, and with it the task that it is at. The rest of its round is run again. */
  private discard(thread: Thread, failure?: string): void {
    const { current, round, since } = thread;
    this.ready.delete(thread);
    void thread.stop();
    this.charge(thread, 0);
    this.queue.putBack(round.filter((task) => task !== current));
    if (this.ready.size + this.starting.size < this.threads) this.addThread();
    const seconds = (performance.now() - since) / 1000;
    if (current && !current.isAbandoned()) current.done({ failure, evaluations: 0, seconds });
  }

  private addThread(): void {
    if (this.isStopped) return;
    const start = Thread.start(this)
      .then((thread) => void this.ready.add(thread))
      .catch((error: unknown) => {
        if (this.ready.size === 0) this.events.onFailure(error);
      })
      .then(() => {
        this.starting.delete(start);
        this.dispatch();
      });
    this.starting.add(start);
  }

  private watch(): void {
    const now = performance.now();
    for (const thread of this.ready) {
      const { current, round } = thread;
      const ms = now - thread.since;
      const isUnwanted = ms > ABANDONED_AFTER_MS && current?.isAbandoned();
      const isOutOfTime = ms > 1000 * (current?.mostSeconds || Infinity);
      const isSpare =
        round.length === 0 && ms > EXTRA_THREAD_IDLE_MS && this.ready.size > this.threads;
      if (isUnwanted || isOutOfTime || isSpare) this.discard(thread);
    }
    this.queue.forgetIdle(now);
    this.dispatch();
    const size = this.ready.size + this.starting.size;
    const isShort = size < this.threads || (this.starting.size === 0 && this.wantsExtraThread(now));
    if (isShort && size < this.mostThreads) this.addThread();
  }

  private wantsExtraThread(now: number): boolean {
    const isAnyIdle = [...this.ready].some(({ round }) => round.length === 0);
    const round = isAnyIdle ? [] : this.nextRound(now);
    this.queue.putBack(round);
    return round.length > 0;
  }

  private nextRound(now: number): Task[] {
    const busy = [...this.ready].filter(({ round }) => round.length > 0);
    const ofBatch = (batchId: string): Thread[] =>
      busy.filter(({ round }) => round[0].batchId === batchId);
    const isLong = ({ since }: Thread): boolean => now - since > LONG_TASK_MS;
    const brief = busy.filter((thread) => !isLong(thread)).length;
    return this.queue.nextRound(
      this.threads,
      (batchId) => brief + ofBatch(batchId).filter(isLong).length < this.threads,
      (batchId) => ofBatch(batchId).reduce((sum, { since }) => sum + now - since, 0),
    );
  }

  private dispatch(): void {
    if (this.isStopped) return;
    for (const thread of this.ready) {
      if (thread.round.length > 0) continue;
      const round = this.nextRound(performance.now());
      if (round.length === 0) return;
      thread.begin(round);
    }
  }
}
