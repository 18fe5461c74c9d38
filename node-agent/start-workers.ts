import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { KernelModules } from '../shared/science/kernel/kernel.js';

/** A thread makes only short-lived garbage, and V8's default would let tens of megabytes pile up. */
const YOUNG_HEAP_MB = 4;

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

/** Resolves once every thread is ready for tasks. */
export function startWorkers(threads: number, modules: KernelModules): Promise<Worker[]> {
  const script = new URL('./worker.js', import.meta.url);
  const options = {
    workerData: modules,
    // The host program's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
  };
  return withoutBackgroundJit(async () => {
    const workers = Array.from({ length: threads }, () => new Worker(script, options));
    await Promise.all(workers.map((worker) => once(worker, 'message')));
    return workers;
  });
}
