import type { Worker } from 'node:worker_threads';
import { loadKernelModules } from '../shared/science/kernel/modules.js';
import type { Outcome } from '../shared/science/search/algorithm.js';
import { inBatches } from '../shared/batches.js';
import type { Task, Workforce } from './agent.js';
import { startWorkers } from './start-workers.js';
import { createTaskRunner, type RunTask } from './task-runner.js';

/** A task of fewer steps and residues than this is done before a thread could be woken for it. */
const INLINE_WORK = 4000;
/** Members go to a thread in batches of about this many steps, to spread the cost of the message. */
const STEPS_PER_BATCH = 400_000;

interface Batch {
  task: Task;
  done(outcomes: Outcome[]): void;
}

export interface PoolEvents {
  onFailure(error: Error): void;
  onOutcomes?(outcomes: readonly Outcome[]): void;
}

export class ThreadPool implements Workforce {
  private readonly idle: Worker[];
  private readonly queue: Batch[] = [];

  private constructor(
    private readonly workers: Worker[],
    private readonly runInline: RunTask,
    private readonly events: PoolEvents,
  ) {
    this.idle = [...workers];
    for (const worker of workers) worker.on('error', (error) => events.onFailure(error));
  }

  static async start(threads: number, events: PoolEvents): Promise<ThreadPool> {
    const modules = loadKernelModules();
    const workers = await startWorkers(threads, modules);
    return new ThreadPool(workers, createTaskRunner(modules), events);
  }

  get threads(): number {
    return this.workers.length;
  }

  advance(task: Task, done: (outcomes: Outcome[], seconds: number) => void): void {
    const { members, guidance, spec } = task;
    const startedAt = performance.now();
    const finish = (outcomes: Outcome[]): void => {
      this.events.onOutcomes?.(outcomes);
      done(outcomes, (performance.now() - startedAt) / 1000);
    };
    if (members.length * (guidance.steps + spec.sequence.length) <= INLINE_WORK) {
      Promise.resolve(task)
        .then(this.runInline)
        .then(finish)
        .catch((error: Error) => this.events.onFailure(error));
      return;
    }
    const size = Math.min(STEPS_PER_BATCH / guidance.steps, members.length / this.threads);
    const batches = inBatches(members, Math.max(1, Math.floor(size)));
    const gathered: Outcome[] = [];
    let unfinished = batches.length;
    const gather = (outcomes: Outcome[]): void => {
      gathered.push(...outcomes);
      if (--unfinished === 0) finish(gathered);
    };
    for (const batch of batches) {
      this.queue.push({ task: { ...task, members: batch }, done: gather });
    }
    this.dispatch();
  }

  abandonQueued(): void {
    for (const batch of this.queue.splice(0)) batch.done([]);
  }

  async stop(): Promise<void> {
    this.queue.length = 0;
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private dispatch(): void {
    const workers = this.idle.splice(0, this.queue.length);
    this.queue.splice(0, workers.length).forEach((batch, at) => {
      const worker = workers[at];
      worker.once('message', (outcomes: Outcome[]) => {
        this.idle.push(worker);
        this.dispatch();
        batch.done(outcomes);
      });
      worker.postMessage(batch.task);
    });
  }
}
