// The entry point of a pool thread. Its first message says that it is ready.

import { parentPort, workerData } from 'node:worker_threads';
import type { KernelModules } from '../shared/science/kernel/kernel.js';
import type { Task } from './agent.js';
import { createTaskRunner } from './task-runner.js';

const runTask = createTaskRunner(workerData as KernelModules);
parentPort?.on('message', (task: Task) => parentPort?.postMessage(runTask(task)));
parentPort?.postMessage([]);
