import type { Kernel } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Lattice } from '../../lattices/lattice.js';
import type { Guidance } from '../algorithm.js';
import { MAX_FINDS, withFold } from '../best-folds.js';
import type { SearchSpec } from '../job-spec.js';

/** A long chain that starts as a loose coil collapses into separate drops, which seldom merge. */
export const START_COMPACTNESS = 2;

const METHODS = ['tempering', 'threading', 'guests'] as const;

/** One member's interval: what its methods are told, and what they have to report. */
export class Turn {
  /** The folds met on the way that the coordinator wants to hear of. */
  finds: readonly Fold[] = [];
  evaluations = 0;

  constructor(
    private readonly spec: SearchSpec,
    private readonly lattice: Lattice,
    readonly guidance: Guidance,
    readonly memberIndex: number,
  ) {}

  /** Gives a kernel the random stream of this member, interval and method. */
  seed({ calls }: Kernel, method: (typeof METHODS)[number]): void {
    const { seed, population } = this.spec;
    const stream = this.memberIndex + METHODS.indexOf(method) * population;
    calls.seedStream(seed, stream, this.guidance.interval);
  }

  /** Considers the lowest conformation that a kernel has seen. */
  offerLowest(kernel: Kernel): void {
    if (kernel.calls.lowestEnergy() >= this.guidance.bar) return;
    const capacity = Math.min(this.spec.top, MAX_FINDS);
    this.finds = withFold(this.lattice, this.finds, kernel.lowest(), capacity);
  }

  countEvaluations({ calls }: Kernel): void {
    this.evaluations += calls.takeEvaluations();
  }
}
