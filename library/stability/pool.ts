// Runs tasks on local threads, and gives their results in order. Only a few tasks are ever ahead of the
// caller, so memory stays flat however many there are.

import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../node-agent/thread.js';
import { EnvironmentError } from '../../shared/errors.js';
import { nextTurn } from '../../shared/pacing.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { loadKernelModules } from '../../shared/science/kernel/modules.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { threadsOf } from '../threads.js';
import { type Task, type TaskKinds, TaskRunner } from './tasks.js';
import type { SentTask } from './worker.js';

type Output<Kind extends keyof TaskKinds> = TaskKinds[Kind]['output'];

/** A block's results are all alive until it ends, so a smaller heap would copy them again and again. */
const YOUNG_HEAP_MB = 48;

let localRunner: TaskRunner | undefined;

/** That of the calling thread. It keeps its preparations from one call to the next. */
export function runnerHere(): TaskRunner {
  return (localRunner ??= new TaskRunner(loadKernelModules()));
}

class PoolThread {
  readonly waiting: { resolve(output: unknown): void; reject(error: Error): void }[] = [];
  isReady = false;
  private failure?: Error;
  private readonly sent: Ensemble[] = [];
  private readonly worker: Promise<Worker>;

  constructor() {
    const fail = ({ message }: Error): void => {
      this.failure = new EnvironmentError(`a thread failed: ${message}; try fewer --threads`);
      for (const task of this.waiting.splice(0)) task.reject(this.failure);
    };
    this.worker = startWorker(
      new URL('./worker.js', import.meta.url),
      loadKernelModules(),
      YOUNG_HEAP_MB,
    );
    this.worker.then((worker) => {
      // A caller may leave its results unread, and an idle thread must not keep its program running.
      const unrefIfIdle = (): void => void (this.waiting.length === 0 && worker.unref());
      this.isReady = true;
      worker.on('error', fail).on('message', (output) => {
        this.waiting.shift()?.resolve(output);
        unrefIfIdle();
      });
      unrefIfIdle();
    }, fail);
  }

  run<Kind extends keyof TaskKinds>(task: Task<Kind>): Promise<Output<Kind>> {
    if (this.failure) return Promise.reject(this.failure);
    const ensembles = task.ensembles.map((one) => {
      if (this.sent.includes(one)) return this.sent.indexOf(one);
      this.sent.push(one);
      return one;
    });
    const message: SentTask = { ...task, ensembles };
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.worker.then((worker) => {
        worker.ref();
        worker.postMessage(message);
      }, reject);
    });
  }

  async stop(): Promise<void> {
    await this.worker.then(
      (worker) => worker.terminate(),
      () => undefined,
    );
  }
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
   * A run of one task starts no other thread. That suits short tasks, since the caller can do nothing else
   * meanwhile.
   */
  worksHere?: boolean;
}

interface Pending<Value> {
  output: Promise<Value>;
  isSettled: boolean;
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

/** Threads start when tasks need them, and then serve every later run until `stop`. */
export class Pool {
  private readonly threads: PoolThread[] = [];
  private knownSize?: number;

  /** `findSize` is called only when needed, since counting the cores takes longer than a short chain. */
  constructor(private readonly findSize: () => number) {}

  private get size(): number {
    return (this.knownSize ??= this.findSize());
  }

  /** If `tasks` throws, the results of the tasks before that still come first. */
  async *run<Kind extends keyof TaskKinds>(
    tasks: Iterator<Task<Kind>> | AsyncIterator<Task<Kind>>,
    pooling: Pooling,
  ): AsyncGenerator<Output<Kind>> {
    const { depth, signal, mostThreads = Infinity, worksHere } = pooling;
    const pending: Pending<Output<Kind>>[] = [];
    let given = 0;
    const size = (): number => (worksHere && given <= 1 ? 1 : Math.min(mostThreads, this.size));

    const give = async (task: Task<Kind>): Promise<void> => {
      given++;
      const thread = this.threadFor(pooling, worksHere ? size() - 1 : size());
      const entry = {
        output: thread?.run(task) ?? Promise.resolve(runnerHere().run(task)),
        isSettled: false,
      };
      // A failure is met when its turn comes.
      void entry.output.catch(() => undefined).then(() => (entry.isSettled = true));
      pending.push(entry);
      if (!thread && given > 1) await nextTurn();
    };

    try {
      while (!signal?.aborted) {
        const next = await Promise.resolve(tasks.next()).catch((error: unknown) => ({ error }));
        const isOver = 'error' in next || next.done;
        if (!isOver) await give(next.value);
        const mostPending = isOver ? 0 : size() * depth * (worksHere ? 2 : 1) - 1;
        while (pending.length > mostPending || pending.at(0)?.isSettled) {
          const output = await unlessAborted(pending.splice(0, 1)[0].output, signal);
          if (!output) return;
          yield output;
        }
        if ('error' in next && !signal?.aborted) throw next.error;
        if (isOver) return;
      }
    } finally {
      await tasks.return?.();
    }
  }

  /** Starts the first thread beside the calling one, so that it is ready when tasks come. */
  startEarly(): void {
    if (this.threads.length === 0 && this.size > 1) this.threads.push(new PoolThread());
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }

  /** The idlest of the first `wanted` threads. Undefined if the caller is to do the task. */
  private threadFor({ depth, worksHere }: Pooling, wanted: number): PoolThread | undefined {
    if (this.threads.length < wanted) this.threads.push(new PoolThread());
    return this.threads
      .slice(0, wanted)
      .filter(({ isReady, waiting }) => !worksHere || (isReady && waiting.length < depth))
      .sort((a, b) => a.waiting.length - b.waiting.length)
      .at(0);
  }
}

export function poolFor(settings: Settings): Pool {
  return new Pool(() => threadsOf(settings));
}
