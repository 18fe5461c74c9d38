// One worker thread, and the round of tasks that it has been given.

import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { KernelModules } from '../shared/science/kernel/kernel.js';
import { loadKernelModules } from '../shared/science/kernel/modules.js';
import type { Task, TaskResult } from './workforce.js';

/** A thread makes only short-lived garbage, and V8's default would let tens of megabytes pile up. */
const YOUNG_HEAP_MB = 4;
/** Its code takes a few megabytes, and the default reserves 128 or more of addresses. */
const CODE_RANGE_MB = 32;

export interface ThreadData {
  modules: KernelModules;
  /** Which task of its round the thread is at. */
  position: Int32Array;
}

export interface ThreadEvents {
  /** Of the first tasks of its round. It has not begun the others. */
  onResults(thread: Thread, results: TaskResult[]): void;
  onCrash(thread: Thread, reason: string): void;
}

let startsUnderWay = 0;

/**
 * Node 20 aborts the whole process if a worker ends while V8 is optimising its JavaScript in the
 * background. V8 reads this flag when it creates a thread, so it need only be off meanwhile.
 */
async function withoutBackgroundJit<T>(start: () => Promise<T>): Promise<T> {
  if (startsUnderWay++ === 0) setFlagsFromString('--no-concurrent-recompilation');
  try {
    return await start();
  } finally {
    if (--startsUnderWay === 0) setFlagsFromString('--concurrent-recompilation');
  }
}

/**
 * Resolves at the worker's first message, with which it says that it is ready. `script` is the
 * bundle that build.mjs makes of the worker's entry point.
 */
export function startWorker(
  script: URL,
  workerData: unknown,
  youngHeapMb = YOUNG_HEAP_MB,
): Promise<Worker> {
  return withoutBackgroundJit(async () => {
    const worker = new Worker(script, {
      workerData,
      // The host program's flags, such as --input-type, may not suit a worker.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: youngHeapMb, codeRangeSizeMb: CODE_RANGE_MB },
    });
    await once(worker, 'message');
    return worker;
  });
}

export class Thread {
  /** Empty while it is idle. */
  round: readonly Task[] = [];
  /** When it became busy or idle. */
  since = performance.now();
  private isStopped = false;

  private constructor(
    private readonly worker: Worker,
    private readonly position: Int32Array,
    events: ThreadEvents,
  ) {
    let reason = 'it ended';
    worker.on(
      'message',
      (results: TaskResult[]) => this.isStopped || events.onResults(this, results),
    );
    worker.on('error', (error) => (reason = error.message));
    worker.on('exit', () => this.isStopped || events.onCrash(this, reason));
  }

  /** Resolves once the thread is ready for tasks. */
  static async start(events: ThreadEvents): Promise<Thread> {
    const position = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const workerData: ThreadData = { modules: loadKernelModules(), position };
    const worker = await startWorker(new URL('./worker.cjs', import.meta.url), workerData);
    return new Thread(worker, position, events);
  }

  /** Undefined while it is idle, and once its results are on their way. */
  get current(): Task | undefined {
    return this.round.at(Atomics.load(this.position, 0));
  }

  begin(round: readonly Task[]): void {
    this.round = round;
    this.since = performance.now();
    Atomics.store(this.position, 0, 0);
    this.worker.postMessage(round.map(({ work }) => work));
  }

  rest(): void {
    this.round = [];
    this.since = performance.now();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.worker.terminate();
  }
}
