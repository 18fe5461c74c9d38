// The entry point of a pool thread. Its first message says that it is ready.

import { parentPort, workerData } from 'node:worker_threads';
import { kindOf } from '../shared/science/jobs/kinds.js';
import { createTaskRunner } from './task-runner.js';
import type { ThreadData } from './thread.js';
import type { TaskResult, Work } from './workforce.js';

/** Short tasks come several at a time. Those that are not begun within this time go back. */
const ROUND_MS = 10;

const { modules, position } = workerData as ThreadData;
const runTask = createTaskRunner(modules, kindOf, () => performance.now());

parentPort?.on('message', (round: Work[]) => {
  const results: TaskResult[] = [];
  const endsAt = performance.now() + ROUND_MS;
  do {
    Atomics.store(position, 0, results.length);
    results.push(runTask(round[results.length]));
  } while (results.length < round.length && performance.now() < endsAt);
  Atomics.store(position, 0, round.length);
  parentPort?.postMessage(results);
});
parentPort?.postMessage([]);
