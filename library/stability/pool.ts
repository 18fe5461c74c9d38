// Runs tasks on local threads, and gives their results in order. Only a few tasks are ever ahead of the
// caller, so memory stays flat however many there are.

import { nextTurn } from '../../shared/pacing.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { loadKernelModules } from '../../shared/science/kernel/modules.js';
import { threadsOf } from '../threads.js';
import { type Claim, newClaim, takeClaim } from './claim.js';
import { PoolThread, type WorkerName } from './pool-thread.js';
import { type Output, type Task, type TaskKinds, TaskRunner } from './tasks.js';

type Tasks<Kind extends keyof TaskKinds> = Iterator<Task<Kind>> | AsyncIterator<Task<Kind>>;

let localRunner: TaskRunner | undefined;

/** The calling thread's runner. It keeps its preparations from one call to the next. */
export function runnerHere(): TaskRunner {
  return (localRunner ??= new TaskRunner(loadKernelModules()));
}

export interface Pooling {
  /** The tasks that each thread may have, begun or not. */
  depth: number;
  /** Ends the results early, without waiting for the tasks that are under way. */
  signal?: AbortSignal;
  /** Uses no more threads than this, though the pool has more. */
  mostThreads?: number;
  /**
   * The calling thread counts as one of the threads, and takes a task whenever the others have enough.
   * That suits short tasks, since the caller can do nothing else meanwhile. If no other thread can
   * start, the calling thread does all tasks.
   */
  worksHere?: boolean;
}

interface PoolOptions {
  worker?: WorkerName;
  /** A thread that the caller has already started, since it expects many tasks. */
  earlyThread?: PoolThread;
}

/** A task whose output the caller has not had yet. */
interface Pending<Kind extends keyof TaskKinds> {
  output: Promise<Output<Kind> | undefined>;
  isSettled: boolean;
  /** Only for a task that went to another thread. */
  sent?: { task: Task<Kind>; claim: Claim };
}

/** Undefined as soon as the signal aborts. */
function unlessAborted<Value>(
  promise: Promise<Value>,
  signal?: AbortSignal,
): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => resolve(undefined);
    if (signal?.aborted) return giveUp();
    signal?.addEventListener('abort', giveUp);
    promise.finally(() => signal?.removeEventListener('abort', giveUp)).then(resolve, reject);
  });
}

function doneHere<Kind extends keyof TaskKinds>(task: Task<Kind>): Pending<Kind> {
  return { output: Promise.resolve(runnerHere().run(task)), isSettled: true };
}

function sentTo<Kind extends keyof TaskKinds>(thread: PoolThread, task: Task<Kind>): Pending<Kind> {
  const claim = newClaim();
  const entry = { output: thread.run(task, claim), isSettled: false, sent: { task, claim } };
  // A failure is met when its turn comes.
  void entry.output.catch(() => undefined).then(() => (entry.isSettled = true));
  return entry;
}

/** The state of one call of `Pool.run`. */
class Run<Kind extends keyof TaskKinds> {
  private readonly pending: Pending<Kind>[] = [];
  private tasksGiven = 0;
  private isOutOfTasks = false;
  /** What `tasks` threw. */
  private failure?: { error: unknown };

  constructor(
    private readonly pool: Pool,
    private readonly tasks: Tasks<Kind>,
    private readonly pooling: Pooling,
  ) {}

  /** Undefined after the last one, and after an abort. */
  async nextOutput(): Promise<Output<Kind> | undefined> {
    const { signal } = this.pooling;
    while (!signal?.aborted && !this.pending.at(0)?.isSettled) {
      if (!this.isOutOfTasks && this.hasRoom()) await this.giveNextTask();
      else if (this.isOutOfTasks && this.takeBackTask()) await nextTurn();
      else break;
    }
    const first = this.pending.shift();
    if (!first && this.failure && !signal?.aborted) throw this.failure.error;
    return first && unlessAborted(first.output, signal);
  }

  /** The threads that it may use now. The calling thread counts if it works. */
  private threadCount(): number {
    const { worksHere, mostThreads = Infinity } = this.pooling;
    // A run of one task is not worth another thread's start.
    const mayBeTheOnlyTask = this.tasksGiven <= 1 && !this.pool.options.earlyThread;
    return worksHere && mayBeTheOnlyTask ? 1 : Math.min(mostThreads, this.pool.size);
  }

  private hasRoom(): boolean {
    const { depth, worksHere } = this.pooling;
    // The calling thread's own outputs wait in line too, behind those of slower threads.
    return this.pending.length < this.threadCount() * depth * (worksHere ? 2 : 1);
  }

  private async giveNextTask(): Promise<void> {
    const next = await Promise.resolve(this.tasks.next()).catch((error: unknown) => ({ error }));
    if ('error' in next) this.failure = next;
    if ('error' in next || next.done) {
      this.isOutOfTasks = true;
      return;
    }
    // If a thread was started early, it is nearly ready by now, and should share the first tasks.
    if (this.tasksGiven++ === 0) await this.pool.options.earlyThread?.readyOrFailed;
    const thread = this.findThread();
    this.pending.push(thread ? sentTo(thread, next.value) : doneHere(next.value));
    // Answers and signals arrive only between turns. A run of one task is spared the delay.
    if (!thread && this.tasksGiven > 1) await nextTurn();
  }

  /** The idlest thread, which may be a new one. Undefined if the calling thread is to do the task. */
  private findThread(): PoolThread | undefined {
    const { depth, worksHere } = this.pooling;
    return this.pool
      .growTowards(this.threadCount() - (worksHere ? 1 : 0))
      .filter(({ isReady, waiting }) => !worksHere || (isReady && waiting.length < depth))
      .sort((a, b) => a.waiting.length - b.waiting.length)
      .at(0);
  }

  /** Rather than wait, the calling thread does the last task that no other has begun. False if there is none. */
  private takeBackTask(): boolean {
    if (!this.pooling.worksHere) return false;
    const at = this.pending.findLastIndex(({ sent }) => sent && takeClaim(sent.claim));
    const task = this.pending[at]?.sent?.task;
    if (task) this.pending[at] = doneHere(task);
    return task !== undefined;
  }
}

/** Threads start when tasks need them, and then serve every later run until `stop`. */
export class Pool {
  private readonly threads: PoolThread[];
  private knownSize?: number;

  /** `findSize` is called only when needed, since counting the cores takes longer than a short chain. */
  constructor(
    private readonly findSize: () => number,
    readonly options: PoolOptions = {},
  ) {
    this.threads = options.earlyThread ? [options.earlyThread] : [];
  }

  get size(): number {
    return (this.knownSize ??= this.findSize());
  }

  /** If `tasks` throws, the results of the tasks before that still come first. */
  async *run<Kind extends keyof TaskKinds>(
    tasks: Tasks<Kind>,
    pooling: Pooling,
  ): AsyncGenerator<Output<Kind>> {
    const run = new Run(this, tasks, pooling);
    try {
      for (let output; (output = await run.nextOutput());) yield output;
    } finally {
      await tasks.return?.();
    }
  }

  /** Starts one more thread if there are fewer than `wanted`. Returns at most that many. */
  growTowards(wanted: number): PoolThread[] {
    if (this.threads.length < wanted) this.threads.push(new PoolThread(this.options.worker));
    return this.threads.slice(0, wanted);
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }
}

export function poolFor(settings: Settings, options?: PoolOptions): Pool {
  return new Pool(() => threadsOf(settings), options);
}
