// The search for a chain that must fit a box. Each member works on two chains. It spends most of an
// interval annealing the first inside the box (annealer.ts). For the rest it runs swarm on a
// second, free chain, and reports the folds that happen to fit. Swarm is far stronger where the box
// is loose, or where the chain's best free fold has the shape of the box.
//
//   a member's memory:   | annealer's state | free chain | swarm's memory for the free chain |

import type { Kernels } from '../../kernel/kernel.js';
import type { Protein } from '../../model/protein.js';
import { isValid, toFold } from '../../model/scorer.js';
import type { Advance, Algorithm, Member } from '../algorithm.js';
import type { SearchSpec } from '../job-spec.js';
import { MemoryReader, MemoryWriter, NO_BYTES, plainMemoryLimit } from '../memory.js';
import { stepsOfInterval } from '../swarm/intervals.js';
import { swarm } from '../swarm/swarm.js';
import { Turn } from '../swarm/turn.js';
import { Annealer } from './annealer.js';

const FREE_SHARE = 0.3;
/**
 * Swarm reports at least its best few folds, because a slightly higher fold may fit where the
 * lowest does not.
 */
const LEAST_FREE_FINDS = 8;

function freeMemberIn(reader: MemoryReader, free: Protein, index: number): Member {
  const conformation = reader.next([])?.bytes.slice() ?? NO_BYTES;
  return isValid(free, conformation)
    ? { index, ...toFold(free, conformation), memory: reader.rest() }
    : { index, conformation: NO_BYTES, energy: 0, memory: NO_BYTES };
}

function prepare(spec: SearchSpec, protein: Protein, kernels: Kernels): Advance {
  const tuning = protein.lattice.tuning.confined;
  if (!tuning) throw new Error('this lattice takes no box');
  const annealer = new Annealer(protein, tuning);
  const free = { ...protein, box: undefined };
  // Beam growth is steered by swarm's regrouping, which does not run here.
  const without = [...spec.without, 'growth'];
  const top = Math.max(spec.top, LEAST_FREE_FINDS);
  const advanceFreely = swarm.prepare({ ...spec, box: undefined, without, top }, free, kernels);

  return (member, guidance) => {
    const [reader, writer] = [new MemoryReader(member.memory), new MemoryWriter()];
    const freeSteps = Math.ceil(FREE_SHARE * guidance.steps);
    const kernel = kernels.confined(protein);
    const turn = new Turn(spec, protein, guidance, member.index);
    turn.seed(kernel, 'confined');
    const boxedSteps = Math.max(1, guidance.steps - freeSteps);
    const { conformation, energy } = annealer.advance(
      kernel,
      member,
      { reader, writer },
      turn,
      boxedSteps,
    );
    turn.countEvaluations(kernel);
    // Swarm may use the same kernel, so collect the folds that the kernel has met before swarm
    // runs.
    turn.offerMet();

    const freely = advanceFreely(freeMemberIn(reader, free, member.index), {
      ...guidance,
      steps: freeSteps,
    });
    for (const fold of freely.finds) if (isValid(protein, fold.conformation)) turn.offer(fold);
    const memory = writer.add([], {}, freely.member.conformation).finish(freely.member.memory);
    return {
      member: { index: member.index, conformation, energy, memory },
      evaluations: turn.evaluations + freely.evaluations,
      finds: turn.takeFinds(),
      feedback: [],
    };
  };
}

export const confined: Algorithm = {
  defaultPopulation: (_, threads) => threads,
  defaultSteps: ({ sequence }, interval, population) =>
    stepsOfInterval(interval, {
      residues: sequence.length,
      population,
      hasGuests: false,
      hasGrowth: false,
    }),
  fitsToLimit: () => false,
  memoryLimit: ({ sequence }) => 2 * plainMemoryLimit(sequence.length),
  // A new member begins a cycle of its own.
  inherited: () => NO_BYTES,
  prepare,
  regroup: (_spec, _guidance, _outcomes, best) => ({
    sbest: best,
    advice: [],
    isFrozen: false,
    replacements: [],
  }),
};
