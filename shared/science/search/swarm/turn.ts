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

/** What a method may spend in this interval, and in all until it is to end cold; 0 if that is open. */
export interface Budget {
  steps: number;
  stepsLeft: number;
}

/** One member's interval: what its methods are told, and what they have to report. */
export class Turn {
  /** The folds met on the way that the coordinator wants to hear of. */
  private finds: readonly Fold[] = [];
  private readonly watched = new Set<Kernel>();
  evaluations = 0;
  /** The lowest energy that came of annealing a melted chain, or 0. */
  lowestAnnealed = 0;

  constructor(
    private readonly spec: SearchSpec,
    private readonly protein: Protein,
    readonly guidance: Guidance,
    readonly memberIndex: number,
  ) {}

  /** Gives a kernel the random stream of this member, interval and method, and watches what it meets. */
  seed(kernel: Kernel, method: (typeof METHODS)[number]): void {
    const { calls } = kernel;
    const { seed, top } = this.spec;
    const stream = this.memberIndex + METHODS.indexOf(method) * LIMITS.maxPopulation;
    calls.seedStream(seed, stream, this.guidance.interval);
    if (top === 1 || this.watched.has(kernel)) return;
    this.watched.add(kernel);
    calls.watchFolds(top, this.guidance.bar);
  }

  /** Considers the lowest conformation that a kernel has seen. */
  offerLowest(kernel: Kernel): void {
    if (kernel.calls.lowestEnergy() < this.guidance.bar) this.offer(kernel.lowest());
  }

  offer(fold: Fold): void {
    if (fold.energy >= this.guidance.bar) return;
    this.finds = withFold(this.protein.lattice, this.finds, fold, this.spec.top);
  }

  noteAnnealed(energy: number): void {
    this.lowestAnnealed = Math.min(this.lowestAnnealed, energy);
  }

  /** Considers what the kernels have met, and stops watching them. */
  offerMet(): void {
    const met = [...this.watched].flatMap((kernel) => kernel.takeMet());
    this.watched.clear();
    this.finds = withMet(this.protein, this.finds, met, this.spec.top);
  }

  /** Ends the turn. */
  takeFinds(): Fold[] {
    this.offerMet();
    return [...this.finds];
  }

  countEvaluations({ calls }: Kernel): void {
    this.evaluations += calls.takeEvaluations();
  }
}
