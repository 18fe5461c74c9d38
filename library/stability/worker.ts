// The entry point of a thread of pool.ts. Its first message says that it is ready.

import { parentPort, workerData } from 'node:worker_threads';
import type { KernelModules } from '../../shared/science/kernel/kernel.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { type Task, TaskRunner } from './tasks.js';

/** An ensemble is sent once, and from then on is named by its place in the order of sending. */
export type SentTask = Omit<Task, 'ensembles'> & { ensembles: (Ensemble | number)[] };

const runner = new TaskRunner(workerData as KernelModules);
const received: Ensemble[] = [];

parentPort?.on('message', (task: SentTask) => {
  const ensembles = task.ensembles.map((one) =>
    typeof one === 'number' ? received[one] : received[received.push(one) - 1],
  );
  parentPort?.postMessage(runner.run({ ...task, ensembles }));
});
parentPort?.postMessage('ready');
