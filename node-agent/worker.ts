// The entry point of a pool thread. Its first message says that it is ready.

import { parentPort, workerData } from 'node:worker_threads';
import { kindOf } from '../shared/science/jobs/kinds.js';
import { createTaskRunner } from './task-runner.js';
import type { ThreadData } from './thread.js';
import { isMemberWork, type TaskResult, type Work } from './workforce.js';

/**
 * Short tasks come several at a time. Those that are not begun within this time go back. A round of
 * one job's members may take longer, since their results are reported together anyway.
 */
const ROUND_MS = { usual: 10, ofOneJob: 50 };

function roundMsFor(first: Work, next: Work): number {
  const isOneJob = isMemberWork(first) && isMemberWork(next) && first.jobKey === next.jobKey;
  return isOneJob ? ROUND_MS.ofOneJob : ROUND_MS.usual;
}

const { modules, position } = workerData as ThreadData;
const runTask = createTaskRunner(modules, kindOf, () => performance.now());

parentPort?.on('message', (round: Work[]) => {
  const results: TaskResult[] = [];
  const startedAt = performance.now();
  do {
    Atomics.store(position, 0, results.length);
    results.push(runTask(round[results.length]));
  } while (
    results.length < round.length &&
    performance.now() - startedAt < roundMsFor(round[0], round[results.length])
  );
  Atomics.store(position, 0, round.length);
  parentPort?.postMessage(results);
});
parentPort?.postMessage([]);
