// A turn is one member's work in one interval. The methods that share a turn take their guidance
// and random streams from it, and report their folds to it.

import { LIMITS } from '../../../limits.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import type { Guidance } from '../algorithm.js';
import { withFold, withMet } from '../best-folds.js';
import type { SearchSpec } from '../job-spec.js';

/** A long chain that starts as a loose coil collapses into separate drops, which seldom merge. */
export const START_COMPACTNESS = 2;

const METHODS = ['tempering', 'threading', 'guests', 'growth', 'confined'] as const;

/**
 * A method's steps: `steps` in this interval, and `stepsLeft` until its anneal should end, or 0 if
 * no end is set.
 */
export interface Budget {
  steps: number;
  stepsLeft: number;
}

/** Collects what one member has to report at the next barrier. */
export class Turn {
  /** The lowest folds of this turn that are below the coordinator's bar. */
  private finds: readonly Fold[] = [];
  private readonly watched = new Set<Kernel>();
  evaluations = 0;
  /** For the contest with growth: the lowest energy reached by annealing a melted chain, or 0. */
  lowestAnnealed = 0;

  constructor(
    private readonly spec: SearchSpec,
    private readonly protein: Protein,
    readonly guidance: Guidance,
    readonly memberIndex: number,
  ) {}

  /**
   * Gives a kernel the random stream of this member, interval and method. With --top, the kernel
   * also starts to record the lowest folds that it meets.
   */
  seed(kernel: Kernel, method: (typeof METHODS)[number]): void {
    const { calls } = kernel;
    const { seed, top } = this.spec;
    const stream = this.memberIndex + METHODS.indexOf(method) * LIMITS.maxPopulation;
    calls.seedStream(seed, stream, this.guidance.interval);
    if (top === 1 || this.watched.has(kernel)) return;
    this.watched.add(kernel);
    calls.watchFolds(top, this.guidance.bar);
  }

  /** Offers the lowest conformation that a kernel has seen. */
  offerLowest(kernel: Kernel): void {
    if (kernel.calls.lowestEnergy() < this.guidance.bar) this.offer(kernel.lowest());
  }

  /** Adds a fold to the finds, if it is below the bar and among the lowest. */
  offer(fold: Fold): void {
    if (fold.energy >= this.guidance.bar) return;
    this.finds = withFold(this.protein.lattice, this.finds, fold, this.spec.top);
  }

  noteAnnealed(energy: number): void {
    this.lowestAnnealed = Math.min(this.lowestAnnealed, energy);
  }

  /** Offers the folds that the kernels have recorded for --top, and stops the recording. */
  offerMet(): void {
    const met = [...this.watched].flatMap((kernel) => kernel.takeMet());
    this.watched.clear();
    this.finds = withMet(this.protein, this.finds, met, this.spec.top);
  }

  /** Ends the turn, and returns the folds to report. */
  takeFinds(): Fold[] {
    this.offerMet();
    return [...this.finds];
  }

  countEvaluations({ calls }: Kernel): void {
    this.evaluations += calls.takeEvaluations();
  }
}
