// One thread of pool.ts, as the calling thread sees it. This file loads little, so that a command can
// start a thread before it loads the rest.

import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../node-agent/thread.js';
import { EnvironmentError } from '../../shared/errors.js';
import { loadKernelModules } from '../../shared/science/kernel/modules.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import type { Claim } from './claim.js';
import type { SentTask } from './serve-tasks.js';
import type { Output, Task, TaskKinds } from './tasks.js';

/** A block's results are all alive until it ends, so a smaller heap would copy them again and again. */
const YOUNG_HEAP_MB = 48;

export type WorkerName = 'worker' | 'design-worker';

export class PoolThread {
  /** The tasks that it has been sent and has not answered. */
  readonly waiting: { resolve(output: unknown): void; reject(error: Error): void }[] = [];
  isReady = false;
  readonly readyOrFailed: Promise<void>;
  private isStopping = false;
  private failure?: Error;
  private readonly sent: Ensemble[] = [];
  private readonly worker: Promise<Worker>;

  constructor(name: WorkerName = 'worker') {
    const fail = ({ message }: Error): void => {
      this.failure = new EnvironmentError(`a thread failed: ${message}; try fewer --threads`);
      for (const task of this.waiting.splice(0)) task.reject(this.failure);
    };
    this.worker = startWorker(
      new URL(`./${name}.cjs`, import.meta.url),
      loadKernelModules(),
      YOUNG_HEAP_MB,
    );
    this.readyOrFailed = this.worker.then((worker) => {
      this.isReady = true;
      worker.on('error', fail).on('message', (output) => {
        this.waiting.shift()?.resolve(output);
        this.unrefIfIdle(worker);
      });
      this.unrefIfIdle(worker);
    }, fail);
  }

  /** If the calling thread takes the claim first, the task is skipped and its output is undefined. */
  run<Kind extends keyof TaskKinds>(
    task: Task<Kind>,
    claim: Claim,
  ): Promise<Output<Kind> | undefined> {
    if (this.failure) return Promise.reject(this.failure);
    const ensembles = task.ensembles.map((one) => {
      if (this.sent.includes(one)) return this.sent.indexOf(one);
      this.sent.push(one);
      return one;
    });
    const message: SentTask = { ...task, ensembles, claim };
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.worker.then((worker) => {
        worker.ref();
        worker.postMessage(message);
      }, reject);
    });
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await this.worker.then(
      (worker) => worker.terminate(),
      () => undefined,
    );
  }

  /**
   * A caller may leave its results unread, and an idle thread must not keep its program running. A
   * thread that is stopping must, or the program would end while it waits for `stop`.
   */
  private unrefIfIdle(worker: Worker): void {
    if (this.waiting.length === 0 && !this.isStopping) worker.unref();
  }
}
