import type { Kernel } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Lattice } from '../../model/lattice.js';
import type { Guidance } from '../algorithm.js';
import { MAX_FINDS, withFold } from '../best-folds.js';

/** The folds that one member meets in one interval and that the coordinator wants to hear of. */
export class Finds {
  folds: readonly Fold[] = [];
  private readonly capacity: number;

  constructor(
    private readonly lattice: Lattice,
    private readonly bar: number,
    top: number,
  ) {
    this.capacity = Math.min(top, MAX_FINDS);
  }

  /** Considers the lowest conformation that a kernel has seen. */
  offerLowest(kernel: Kernel): void {
    if (kernel.calls.lowestEnergy() >= this.bar) return;
    this.folds = withFold(this.lattice, this.folds, kernel.lowest(), this.capacity);
  }
}

/** One method's part of one member's interval. */
export interface Turn {
  guidance: Guidance;
  memberIndex: number;
  steps: number;
  finds: Finds;
}
