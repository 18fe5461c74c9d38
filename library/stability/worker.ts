// A thread that lists folds and weighs sequences. It starts sooner than design-worker.ts.

import { workerData } from 'node:worker_threads';
import type { KernelModules } from '../../shared/science/kernel/kernel.js';
import { serveTasks } from './serve-tasks.js';
import { TaskRunner } from './tasks.js';

serveTasks(new TaskRunner(workerData as KernelModules));
