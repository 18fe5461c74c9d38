// The method of Maher et al. 2014. The rule numbers are those of docs/algorithms.md.

import { createHash } from 'node:crypto';
import type { UnboxedKernel } from '../kernel/kernel.js';
import { ENERGY_UNIT } from '../model/energy-model.js';
import type { Algorithm, Guidance, Member, Outcome, Regrouping } from './algorithm.js';
import { withMet } from './best-folds.js';
import type { Protein } from '../model/protein.js';
import type { SearchSpec } from './job-spec.js';
import { MemoryReader, MemoryWriter, plainMemoryLimit } from './memory.js';

const PAPER_POPULATION = 8;
const PAPER_STEPS = 15;
const POSITION_FIELDS = ['x', 'y', 'z'] as const;

/** Where the first residue stands: equation 16 compares raw coordinates. */
function positionOf(member: Member): number[] {
  const position = new MemoryReader(member.memory).next(POSITION_FIELDS)?.numbers;
  return position ? [position.x, position.y, position.z] : [0, 0, 0];
}

/**
 * Runs the member's steps. Returns the number of accepted moves for the leader, and 0 for others.
 */
function takeSteps(
  kernel: UnboxedKernel,
  spec: SearchSpec,
  member: Member,
  guidance: Guidance,
): number {
  const { interval, steps, sbest, advice } = guidance;
  const { initialTemperature, cooling, follow } = spec.firefly;
  const [leader, ...sbestPosition] = advice;
  if (advice.length === 0) {
    kernel.calls.descend();
  } else if (member.index === leader) {
    const stepsBefore = (interval - 1) * steps;
    return kernel.calls.lead(steps, stepsBefore, initialTemperature * ENERGY_UNIT, cooling);
  } else {
    const [x, y, z] = positionOf(member).map((own, axis) => sbestPosition[axis] - own);
    kernel.bonds.set(sbest.conformation);
    kernel.calls.loadSbest(x, y, z);
    kernel.calls.follow(steps, follow === 'sof');
  }
  return 0;
}

function advance(
  kernel: UnboxedKernel,
  spec: SearchSpec,
  protein: Protein,
  member: Member,
  guidance: Guidance,
): Outcome {
  const { calls } = kernel;
  calls.seedStream(spec.seed, member.index, guidance.interval);
  if (member.conformation.length === 0) calls.growWalk(0);
  else kernel.load(member.conformation);
  calls.forgetLowest();
  const isFollower = guidance.advice.length > 0 && member.index !== guidance.advice[0];
  if (spec.top > 1 && !isFollower) calls.watchFolds(spec.top, guidance.bar);
  const accepted = takeSteps(kernel, spec, member, guidance);

  const { conformation, energy } = kernel.chain();
  const [x, y, z] = positionOf(member).map((start, axis) => start + calls.drift(axis));
  const memory = new MemoryWriter().add(POSITION_FIELDS, { x, y, z }).finish();
  // A follower does not know its energy between barriers, so only where it ends can count.
  const lowestEnergy = isFollower ? energy : calls.lowestEnergy();
  const finds = lowestEnergy < guidance.bar ? [isFollower ? kernel.chain() : kernel.lowest()] : [];
  return {
    member: { index: member.index, conformation, energy, memory },
    // Equation 18 charges each follower one evaluation of its energy at the barrier.
    evaluations: calls.takeEvaluations() + Number(isFollower),
    finds: [...withMet(protein, finds, kernel.takeMet(), spec.top)],
    feedback: [accepted],
  };
}

function breakTie(seed: number, interval: number, rivals: number): number {
  if (rivals === 1) return 0;
  return createHash('sha256').update(`${seed}/${interval}`).digest().readUInt32LE() % rivals;
}

function regroup(spec: SearchSpec, guidance: Guidance, outcomes: readonly Outcome[]): Regrouping {
  const lowest = Math.min(...outcomes.map(({ member }) => member.energy));
  const brightest = outcomes.filter(({ member }) => member.energy === lowest);
  const { member, feedback } = brightest[breakTie(spec.seed, guidance.interval, brightest.length)];
  const staysLeader = member.index === guidance.advice[0];
  return {
    sbest: { conformation: member.conformation, energy: member.energy },
    advice: [member.index, ...positionOf(member)],
    isFrozen: spec.firefly.stopWhenFrozen && staysLeader && feedback[0] === 0,
    replacements: [],
  };
}

export const firefly: Algorithm = {
  defaultPopulation: () => PAPER_POPULATION,
  defaultSteps: () => PAPER_STEPS,
  fitsToLimit: () => false,
  memoryLimit: () => plainMemoryLimit(0),
  inherited: (_, memory) => memory,
  // The paper's lattices are infinite, so its members never use the walled box.
  prepare: (spec, protein, kernels) => (member, guidance) =>
    advance(kernels.unboxed(protein), spec, protein, member, guidance),
  regroup,
};
