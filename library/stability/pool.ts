// Runs tasks on local threads, and gives their results in order. Only a few tasks are ever ahead of the
// caller, so memory stays flat however many there are.

import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../node-agent/thread.js';
import { EnvironmentError } from '../../shared/errors.js';
import { nextTurn } from '../../shared/pacing.js';
import { loadKernelModules } from '../../shared/science/kernel/modules.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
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
  private readonly sent: Ensemble[] = [];
  private readonly worker: Promise<Worker>;

  constructor() {
    const fail = ({ message }: Error): void => {
      const error = new EnvironmentError(`a thread failed: ${message}; try fewer --threads`);
      for (const task of this.waiting.splice(0)) task.reject(error);
    };
    this.worker = startWorker(
      new URL('./worker.js', import.meta.url),
      loadKernelModules(),
      YOUNG_HEAP_MB,
    );
    this.worker.then((worker) => {
      worker.on('message', (output) => this.waiting.shift()?.resolve(output)).on('error', fail);
    }, fail);
  }

  run<Kind extends keyof TaskKinds>(task: Task<Kind>): Promise<Output<Kind>> {
    const ensembles = task.ensembles.map((one) => {
      if (this.sent.includes(one)) return this.sent.indexOf(one);
      this.sent.push(one);
      return one;
    });
    const message: SentTask = { ...task, ensembles };
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.worker.then((worker) => worker.postMessage(message), reject);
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
  threads: number;
  /** The tasks that each thread may have, begun or not. */
  depth: number;
  /** Ends the results early, without waiting for the tasks that are under way. */
  signal?: AbortSignal;
}

/** If `tasks` throws, the results of the tasks before that still come first. */
export async function* onThreads<Kind extends keyof TaskKinds>(
  tasks: AsyncIterable<Task<Kind>> | Iterable<Task<Kind>>,
  { threads, depth, signal }: Pooling,
): AsyncGenerator<Output<Kind>> {
  const pool: PoolThread[] = [];
  const outputs: Promise<Output<Kind>>[] = [];
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  /** Undefined after an abort. */
  const oldest = (): Promise<Output<Kind> | undefined> =>
    new Promise((resolve, reject) => {
      wake = () => resolve(undefined);
      if (signal?.aborted) wake();
      outputs.shift()?.then(resolve, reject);
    });
  const give = (task: Task<Kind>): void => {
    if (pool.length < threads) pool.push(new PoolThread());
    const idlest = pool.reduce((a, b) => (b.waiting.length < a.waiting.length ? b : a));
    const output = idlest.run(task);
    // Its failure is met when its turn comes.
    output.catch(() => undefined);
    outputs.push(output);
  };
  async function* drainTo(left: number): AsyncGenerator<Output<Kind>> {
    while (outputs.length > left) {
      const output = await oldest();
      if (!output) return;
      yield output;
    }
  }

  const source = (async function* () {
    yield* tasks;
  })();
  signal?.addEventListener('abort', onAbort);
  try {
    while (!signal?.aborted) {
      const next = await source.next().catch((error: unknown) => ({ error }));
      const isOver = 'error' in next || next.done;
      if (!isOver) give(next.value);
      yield* drainTo(isOver ? 0 : threads * depth - 1);
      if ('error' in next) throw next.error;
      if (isOver) return;
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    await Promise.all([source.return(), ...pool.map((thread) => thread.stop())]);
  }
}

export async function* onThisThread<Kind extends keyof TaskKinds>(
  tasks: AsyncIterable<Task<Kind>> | Iterable<Task<Kind>>,
  signal?: AbortSignal,
): AsyncGenerator<Output<Kind>> {
  let isFirst = true;
  for await (const task of tasks) {
    if (!isFirst) await nextTurn();
    if (signal?.aborted) return;
    isFirst = false;
    yield runnerHere().run(task);
  }
}
