// The kinds of work that `stability` and `design` give to a thread, and what a thread keeps for them.

import type { Round, RoundResult } from '../../shared/science/design/rounds.js';
import type { KernelModules } from '../../shared/science/kernel/kernel.js';
import type { ProteinSpec } from '../../shared/science/model/protein.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { type Part, PartLister } from '../../shared/science/stability/listing.js';
import { StabilityOfFolds } from '../../shared/science/stability/stability.js';
import { type Block, type BlockResult, runBlock } from './blocks.js';

export interface DesignRound {
  round: Round;
  protein: ProteinSpec;
}

export interface TaskKinds {
  part: { input: Part; output: Int32Array };
  block: { input: Block; output: BlockResult };
  round: { input: DesignRound; output: RoundResult };
}

export interface Task<Kind extends keyof TaskKinds = keyof TaskKinds> {
  kind: Kind;
  input: TaskKinds[Kind]['input'];
  /** One for each length of chain. A part has none, nor has a round that is beyond enumeration. */
  ensembles: Ensemble[];
}

export type Output<Kind extends keyof TaskKinds> = TaskKinds[Kind]['output'];

type Runners = {
  [Kind in keyof TaskKinds]: (
    input: TaskKinds[Kind]['input'],
    prepared: StabilityOfFolds[],
  ) => Output<Kind>;
};

export class TaskRunner {
  private readonly prepared = new WeakMap<Ensemble, StabilityOfFolds>();
  /** For the latest listing. Its memory is given up at the next task of another kind, or by `endListing`. */
  private lister?: PartLister;

  private readonly runners: Runners = {
    part: (part) => {
      if (!this.lister?.suits(part)) this.lister = new PartLister(this.modules, part);
      return this.lister.trieOf(part);
    },
    block: runBlock,
    round: (round, prepared) => {
      if (this.runRound) return this.runRound(round, prepared);
      throw new Error('a round of design needs a thread of its own; please report it');
    },
  };

  /** Only design-worker.ts passes `runRound`, so that other threads need not load the search of `fold`. */
  constructor(
    private readonly modules: KernelModules,
    private readonly runRound?: Runners['round'],
  ) {}

  foldsOf(ensemble: Ensemble): StabilityOfFolds {
    const folds = this.prepared.get(ensemble) ?? new StabilityOfFolds(this.modules, ensemble);
    this.prepared.set(ensemble, folds);
    return folds;
  }

  endListing(): void {
    this.lister = undefined;
  }

  run<Kind extends keyof TaskKinds>({ kind, input, ensembles }: Task<Kind>): Output<Kind> {
    if (kind !== 'part') this.endListing();
    const prepared = ensembles.map((ensemble) => this.foldsOf(ensemble));
    return this.runners[kind](input, prepared);
  }
}
