// What a thread of pool.ts does. worker.ts and design-worker.ts are its entry points.

import { parentPort } from 'node:worker_threads';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { type Claim, takeClaim } from './claim.js';
import type { Task, TaskRunner } from './tasks.js';

export interface SentTask extends Omit<Task, 'ensembles'> {
  /** An ensemble is sent once, and from then on is named by its place in the order of sending. */
  ensembles: (Ensemble | number)[];
  claim: Claim;
}

/** Says that the thread is ready, and then answers each task. */
export function serveTasks(runner: TaskRunner): void {
  const received: Ensemble[] = [];
  parentPort?.on('message', (task: SentTask) => {
    const ensembles = task.ensembles.map((one) =>
      typeof one === 'number' ? received[one] : received[received.push(one) - 1],
    );
    parentPort?.postMessage(takeClaim(task.claim) ? runner.run({ ...task, ensembles }) : undefined);
  });
  parentPort?.postMessage('ready');
}
