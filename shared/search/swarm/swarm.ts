// The default search. In each interval every member both tempers and, where the energy model has a
// core, threads; the barrier sets the shares from which of the two last improved Sbest.

import type { Kernels } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import type { Advance, Algorithm, Guidance, Outcome, Regrouping } from '../algorithm.js';
import type { JobSpec } from '../job-spec.js';
import { packMemory, unpackMemory } from '../memory.js';
import { corePattern } from './core-pattern.js';
import { Tempering } from './tempering.js';
import { INITIAL_THREADING } from './threading-state.js';
import { Threading } from './threading.js';
import { Finds } from './turn.js';

const MEMBERS_PER_THREAD = 2;

/** T grows from about a millisecond of work, for easy sequences, to about 50. */
const FIRST_STEPS = 40_000;
const FIRST_STEPS_PER_RESIDUE = 400;
const GROWTH_PER_INTERVAL = 0.4;
const LONGEST_STEPS = 3_000_000;

/**
 * Threading's share of the steps jumps to the most when threading improves Sbest, decays each time
 * tempering does, and drifts to its resting value while neither does. Neither method ever starves.
 */
const SHARE = { first: 0.85, most: 0.94, least: 0.3, decay: 0.9, drift: 0.03 };
/** In the plane a route cannot pass over itself, so threading gets stuck more often. */
const RESTING_SHARE: Record<string, number> = { cubic: 0.88, fcc: 0.92, square: 0.25 };

function numbersOf(...states: object[]): number[] {
  return states.flatMap((state) => Object.values(state) as number[]);
}

/** Fills states from numbers in the order that `numbersOf` gives. */
function fillFrom(numbers: number[], ...states: object[]): void {
  for (const state of states) {
    Object.assign(
      state,
      Object.fromEntries(Object.keys(state).map((key) => [key, numbers.shift()])),
    );
  }
}

function prepare(spec: JobSpec, protein: Protein, kernels: Kernels): Advance {
  const tempering = new Tempering(spec, protein, kernels);
  const pattern = spec.without.includes('threading') ? undefined : corePattern(protein);
  const threading = pattern && new Threading(spec, protein, kernels, pattern, tempering);
  return (member, guidance) => {
    const temperingState = tempering.initialState(member.conformation.length > 0);
    const threadingState = { ...INITIAL_THREADING };
    const states = threading ? [temperingState, threadingState] : [temperingState];
    const memory = unpackMemory(member.memory, numbersOf(...states).length);
    if (memory) fillFrom(memory.numbers, ...states);

    const finds = new Finds(protein.lattice, guidance.bar, spec.top);
    const turn = { guidance, memberIndex: member.index, finds };
    const threadingSteps = threading
      ? Math.floor(guidance.steps * (guidance.advice.at(0) ?? SHARE.first))
      : 0;
    const saved = memory?.tail ?? new Uint8Array(0);
    const threaded = threading?.takeTurn(threadingState, saved, { ...turn, steps: threadingSteps });
    const steps = guidance.steps - threadingSteps;
    const tempered = tempering.takeTurn(temperingState, member.conformation, { ...turn, steps });
    return {
      member: {
        index: member.index,
        ...tempered.fold,
        memory: packMemory(numbersOf(...states), threaded?.saved),
      },
      evaluations: tempered.evaluations + (threaded?.evaluations ?? 0),
      finds: [...finds.folds],
      feedback: threaded ? [threaded.lowest] : [],
    };
  };
}

function regroup(
  spec: JobSpec,
  guidance: Guidance,
  outcomes: readonly Outcome[],
  best: Fold,
): Regrouping {
  const share = guidance.advice.at(0) ?? SHARE.first;
  const idleShare = share + SHARE.drift * (RESTING_SHARE[spec.lattice] - share);
  const wasThreaded = outcomes.some(({ feedback }) => feedback[0] === best.energy);
  const earnedShare = wasThreaded ? SHARE.most : Math.max(SHARE.least, share * SHARE.decay);
  const hasImproved = best.energy < guidance.sbest.energy;
  return { sbest: best, advice: [hasImproved ? earnedShare : idleShare], isFrozen: false };
}

export const swarm: Algorithm = {
  defaultPopulation: (threads) => MEMBERS_PER_THREAD * threads,
  defaultSteps: (interval, residues) => {
    const first = Math.max(FIRST_STEPS, FIRST_STEPS_PER_RESIDUE * residues);
    return Math.min(LONGEST_STEPS, Math.round(first * (1 + GROWTH_PER_INTERVAL * interval)));
  },
  prepare,
  regroup,
};
