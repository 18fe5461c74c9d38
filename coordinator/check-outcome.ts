import { InputError } from '../shared/errors.js';
import type { Fold } from '../shared/science/model/conformation.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { Protein } from '../shared/science/model/protein.js';
import { energyOf } from '../shared/science/model/scorer.js';
import { memoryLimit, type Member, type Outcome } from '../shared/science/search/algorithm.js';
import { MAX_FINDS } from '../shared/science/search/best-folds.js';

const MAX_FEEDBACK = 16;
/** Far above what an interval can do, and low enough to keep the run's total meaningful. */
const MAX_EVALUATIONS = 1e11;

function checkFold(protein: Protein, fold: Fold): void {
  const energy = energyOf(protein, fold.conformation);
  if (energy === fold.energy) return;
  throw new InputError(
    `a fold reported at ${fromMillionths(fold.energy)} scores ${fromMillionths(energy)}`,
  );
}

function isSameFold(a: Fold, b: Fold): boolean {
  return a.energy === b.energy && Buffer.compare(a.conformation, b.conformation) === 0;
}

/**
 * Scores every new fold of an outcome again, given the members as they went into the interval.
 * Throws an InputError that says what is false.
 */
export function checkOutcome(protein: Protein, members: readonly Member[], outcome: Outcome): void {
  const { member, evaluations, finds, feedback } = outcome;
  if (member.index >= members.length) throw new InputError(`there is no member ${member.index}`);
  const isWithinLimits =
    member.memory.length <= memoryLimit(protein.kinds.length) &&
    evaluations <= MAX_EVALUATIONS &&
    finds.length <= MAX_FINDS &&
    feedback.length <= MAX_FEEDBACK &&
    feedback.every(Number.isFinite);
  if (!isWithinLimits) throw new InputError(`the outcome of member ${member.index} is malformed`);
  const before = members[member.index];
  if (before.conformation.length === 0 || !isSameFold(before, member)) checkFold(protein, member);
  for (const fold of finds) checkFold(protein, fold);
}
