// Shortcuts to the science, and an oracle that shares no code with it.

import fc from 'fast-check';
import { createTaskRunner } from '../../dist/node-agent/task-runner.js';
import { catalogue } from '../../dist/shared/plumbing/benchmarks/catalogue.js';
import { Kernels } from '../../dist/shared/science/kernel/kernel.js';
import { loadKernelModules } from '../../dist/shared/science/kernel/modules.js';
import { builtInModel } from '../../dist/shared/science/model/energy-model.js';
import { toProtein } from '../../dist/shared/science/model/protein.js';
import { PAPER_CONSTANTS } from '../../dist/shared/science/search/job-spec.js';
import { kindOf } from '../../dist/shared/science/jobs/kinds.js';
import { forEachConformation } from './enumeration.js';

fc.configureGlobal({ seed: 20140107 });

export const LATTICES = ['square', 'cubic', 'fcc'];
export const kernels = new Kernels(loadKernelModules());
const runTask = createTaskRunner(loadKernelModules(), kindOf, () => 0);

export const sequenceOf = (id) => catalogue().find((benchmark) => benchmark.id === id).sequence;

export function specOf({ energy = 'hp', firefly, ...fields }) {
  return {
    ...{ name: 'test', description: '', lattice: 'cubic', hydrophobic: '', algorithm: 'swarm' },
    ...{ seed: 1, population: 2, interval: 0, limits: {}, top: 1, without: [] },
    energyModel: builtInModel(energy),
    start: new Uint8Array(0),
    firefly: { ...PAPER_CONSTANTS, ...firefly },
    ...fields,
  };
}

export const proteinOf = (sequence, lattice, energy) =>
  toProtein(specOf({ sequence, lattice, energy }));

export function advance(spec, guidance, members) {
  const jobKey = JSON.stringify(spec);
  return members.map((member) => {
    const { outcome, failure } = runTask({ jobKey, spec, guidance, member });
    if (failure) throw new Error(failure);
    return outcome;
  });
}

/**
 * Runs a job with no coordinator, yielding each interval with the progress before and after.
 * `clock` gives the seconds that each is to have taken.
 */
export function* intervalsOf(spec, clock = () => 0) {
  const { start, lockstep, stopReason } = kindOf(spec);
  let { progress } = start(spec, 1);
  while (!stopReason(spec, progress)) {
    const before = lockstep.replay(spec, progress);
    const guidance = lockstep.guidance(spec, before);
    const outcomes = advance(spec, guidance, before.members);
    ({ progress } = lockstep.pass(spec, before, outcomes, clock(guidance)));
    yield { before, guidance, outcomes, progress };
  }
}

export function search(spec, clock) {
  let last;
  for (const { progress } of intervalsOf(spec, clock)) last = progress;
  return last;
}

/** A seeded stream of numbers in [0, 1). */
export function randomStream(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

export function randomSequence(random, alphabet, length) {
  return Array.from({ length }, () => alphabet[Math.floor(random() * alphabet.length)]).join('');
}

/** The lowest energy of any conformation, in millionths, by trying them all. */
export function trueMinimum(protein) {
  let lowest = Infinity;
  forEachConformation(
    protein,
    (_, energy) => (lowest = Math.min(lowest, energy)),
    'one first step',
  );
  return lowest;
}

/** The boxed kernel, told which residues of an HP sequence are H. */
export function threadingKernel(sequence, lattice) {
  const kernel = kernels.boxed(proteinOf(sequence, lattice, 'hp'));
  kernel
    .bytes(kernel.calls.hydrophobicAddress(), sequence.length)
    .set([...sequence].map((letter) => Number(letter === 'H')));
  kernel.calls.surveySequence();
  return kernel;
}

export const bondedPairs = (sequence) => sequence.match(/H(?=H)/g)?.length ?? 0;
