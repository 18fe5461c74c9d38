import { type KernelModules, Kernels } from '../shared/science/kernel/kernel.js';
import { toProtein } from '../shared/science/model/protein.js';
import type { Advance, Outcome } from '../shared/science/search/algorithm.js';
import { algorithmOf } from '../shared/science/search/algorithms.js';
import type { Task } from './agent.js';

export type RunTask = (task: Task) => Outcome[];

/** Runs tasks on the calling thread. */
export function createTaskRunner(modules: KernelModules): RunTask {
  const kernels = new Kernels(modules);
  let prepared: { jobKey: string; advance: Advance } | undefined;
  return ({ jobKey, spec, guidance, members }) => {
    if (prepared?.jobKey !== jobKey) {
      prepared = { jobKey, advance: algorithmOf(spec).prepare(spec, toProtein(spec), kernels) };
    }
    const { advance } = prepared;
    return members.map((member) => advance(member, guidance));
  };
}
