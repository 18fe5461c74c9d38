import { messageOf } from '../shared/errors.js';
import type { KindOf } from '../shared/science/jobs/kind.js';
import { runUnitText } from '../shared/science/jobs/unit-text.js';
import { type KernelModules, Kernels } from '../shared/science/kernel/kernel.js';
import type { Advance } from '../shared/science/search/algorithm.js';
import { isMemberWork, type MemberWork, type TaskResult, type Work } from './workforce.js';

const PREPARED_JOBS = 16;

/** Does work on the calling thread, and never throws. `now` gives milliseconds. */
export function createTaskRunner(
  modules: KernelModules,
  kindOf: KindOf,
  now: () => number,
): (work: Work) => TaskResult {
  let kernels = new Kernels(modules);
  const prepared = new Map<string, Advance>();

  const advanceOf = ({ jobKey, spec }: MemberWork): Advance => {
    const advance = prepared.get(jobKey) ?? kindOf(spec).lockstep?.prepare(spec, kernels);
    if (!advance) throw new Error('this kind of job has no members');
    prepared.set(jobKey, advance);
    const [oldest] = prepared.keys();
    if (prepared.size > PREPARED_JOBS) prepared.delete(oldest);
    return advance;
  };

  return (work) => {
    const startedAt = now();
    const seconds = (): number => (now() - startedAt) / 1000;
    try {
      if (!isMemberWork(work)) {
        return { ...runUnitText(work, kindOf, { kernels, seconds }), seconds: seconds() };
      }
      const { spec, member, guidance } = work;
      const outcome = advanceOf(work)(member, guidance);
      // A fault of the search should fail its job. If the coordinator found it, it would refuse the agent.
      kindOf(spec).lockstep?.checkOutcome(spec, member, outcome, guidance);
      return { outcome, evaluations: outcome.evaluations, seconds: seconds() };
    } catch (error) {
      // A kernel that was left in the middle of a move would spoil the next job.
      kernels = new Kernels(modules);
      prepared.clear();
      return {
        failure: messageOf(error) || 'an error without a message',
        evaluations: 0,
        seconds: seconds(),
      };
    }
  };
}
