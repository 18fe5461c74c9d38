// The entry point of a thread of pool.ts. Its first message says that it is ready.

import { parentPort, workerData } from 'node:worker_threads';
import { roundAgainstRivals } from '../../shared/science/design/against-rivals.js';
import { exactRound } from '../../shared/science/design/rounds.js';
import { type KernelModules, Kernels } from '../../shared/science/kernel/kernel.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { type Claim, takeClaim } from './claim.js';
import { type Task, TaskRunner } from './tasks.js';

export interface SentTask extends Omit<Task, 'ensembles'> {
  /** An ensemble is sent once, and from then on is named by its place in the order of sending. */
  ensembles: (Ensemble | number)[];
  claim: Claim;
}

const modules = workerData as KernelModules;
const workbench = { modules, kernels: new Kernels(modules) };
const runner = new TaskRunner(modules, ({ round, protein }, prepared) =>
  prepared.length > 0
    ? exactRound(prepared[0], round)
    : roundAgainstRivals(protein, round, workbench),
);
const received: Ensemble[] = [];

parentPort?.on('message', (task: SentTask) => {
  const ensembles = task.ensembles.map((one) =>
    typeof one === 'number' ? received[one] : received[received.push(one) - 1],
  );
  parentPort?.postMessage(takeClaim(task.claim) ? runner.run({ ...task, ensembles }) : undefined);
});
parentPort?.postMessage('ready');
