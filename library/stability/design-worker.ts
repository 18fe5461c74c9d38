// A thread that can also run the rounds of `design`, which need the search of `fold`.

import { workerData } from 'node:worker_threads';
import { roundAgainstRivals } from '../../shared/science/design/against-rivals.js';
import { exactRound } from '../../shared/science/design/rounds.js';
import { type KernelModules, Kernels } from '../../shared/science/kernel/kernel.js';
import { serveTasks } from './serve-tasks.js';
import { TaskRunner } from './tasks.js';

const modules = workerData as KernelModules;
const workbench = { modules, kernels: new Kernels(modules) };

serveTasks(
  new TaskRunner(modules, ({ round, protein }, prepared) =>
    prepared.length > 0
      ? exactRound(prepared[0], round)
      : roundAgainstRivals(protein, round, workbench),
  ),
);
