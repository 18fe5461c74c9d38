import { type Conformation, type Fold, isSameShape } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import { toFold } from '../model/scorer.js';
import type { Lattice } from '../lattices/lattice.js';

/** Above the energy of any fold. */
const NO_BAR = 2 ** 50;

/** The energy that a fold must be below to join the best `top`. */
export function barOf(best: readonly Fold[], top: number): number {
  return best.length < top ? NO_BAR : best[top - 1].energy;
}

/** Adds a fold to the best `top` distinct folds, lowest first. In a tie, the earlier fold leads. */
export function withFold(
  lattice: Lattice,
  best: readonly Fold[],
  fold: Fold,
  top: number,
): readonly Fold[] {
  if (fold.energy >= barOf(best, top)) return best;
  const isKnown = best.some(
    (kept) =>
      kept.energy === fold.energy && isSameShape(lattice, kept.conformation, fold.conformation),
  );
  return isKnown ? best : [...best, fold].sort((a, b) => a.energy - b.energy).slice(0, top);
}

/** Scores the conformations that a kernel has met, and adds them to the best folds. */
export function withMet(
  protein: Protein,
  best: readonly Fold[],
  met: readonly Conformation[],
  top: number,
): readonly Fold[] {
  return met.reduce(
    (kept, conformation) => withFold(protein.lattice, kept, toFold(protein, conformation), top),
    best,
  );
}
