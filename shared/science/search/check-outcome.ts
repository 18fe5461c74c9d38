import { InputError } from '../../errors.js';
import type { Fold } from '../model/conformation.js';
import { fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { energyOf } from '../model/scorer.js';
import type { Member, Outcome } from './algorithm.js';
import { LIMITS } from '../../limits.js';

export const MAX_FEEDBACK = 16;
/** Far above what an interval can do, and low enough to keep the run's total meaningful. */
export const MAX_EVALUATIONS = 1e11;

export function checkFold(protein: Protein, fold: Fold): void {
  const energy = energyOf(protein, fold.conformation);
  if (energy === fold.energy) return;
  throw new InputError(
    `a fold reported at ${fromMillionths(fold.energy)} scores ${fromMillionths(energy)}`,
  );
}

function isSameFold(a: Fold, b: Fold): boolean {
  return a.energy === b.energy && Buffer.compare(a.conformation, b.conformation) === 0;
}

function checkMemory({ memory, index }: Member, limit: number): void {
  if (memory.length > limit) throw new InputError(`the memory of member ${index} is too large`);
}

/**
 * Checks a member's memory size, and its fold if that is new. `before` is the member as it was sent
 * out.
 */
export function checkMember(
  protein: Protein,
  before: Member,
  member: Member,
  memoryLimit: number,
): void {
  checkMemory(member, memoryLimit);
  if (before.conformation.length === 0 || !isSameFold(before, member)) checkFold(protein, member);
}

/**
 * Checks an outcome's limits and scores its new folds again. `isScored` skips the scoring, if it
 * has been done already. Throws an InputError that says what is wrong.
 */
export function checkOutcome(
  protein: Protein,
  before: Member,
  outcome: Outcome,
  memoryLimit: number,
  isScored = false,
): void {
  const { member, evaluations, finds, feedback } = outcome;
  const isWithinLimits =
    evaluations <= MAX_EVALUATIONS &&
    finds.length <= LIMITS.maxTop &&
    feedback.length <= MAX_FEEDBACK &&
    feedback.every(Number.isFinite);
  if (!isWithinLimits) throw new InputError(`the outcome of member ${member.index} is malformed`);
  if (isScored) return checkMemory(member, memoryLimit);
  checkMember(protein, before, member, memoryLimit);
  for (const fold of finds) checkFold(protein, fold);
}
