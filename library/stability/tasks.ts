// The work that `stability` and `design` give to a thread, and how a thread does it.

import { type NamedProtein, toScoreResult } from '../../shared/plumbing/formats/result.js';
import {
  type Mutant,
  mutantRows,
  type StabilityResult,
  stabilityRow,
} from '../../shared/plumbing/formats/stability-result.js';
import { roundAgainstRivals } from '../../shared/science/design/against-rivals.js';
import { exactRound, type Round, type RoundResult } from '../../shared/science/design/rounds.js';
import { type KernelModules, Kernels } from '../../shared/science/kernel/kernel.js';
import type { Conformation } from '../../shared/science/model/conformation.js';
import {
  abridged,
  fromMillionths,
  receivedModel,
} from '../../shared/science/model/energy-model.js';
import { acceptedLetters, kindsOf, type ProteinSpec } from '../../shared/science/model/protein.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { type Stability, StabilityOfFolds } from '../../shared/science/stability/stability.js';
import type { Conditions, Native } from '../../shared/science/stability/weighing.js';
import { printableJson } from '../../shared/text.js';

/** A thread also writes the text, since one thread could not write for many. */
const WRITERS = {
  json: (result: StabilityResult) => `${printableJson(result)}\n`,
  records: stabilityRow,
  mutants: mutantRows,
};
export type TextForm = keyof typeof WRITERS;

/** Some records under one model. Lists of strings cross to a thread much faster than objects do. */
export interface Block {
  model: Omit<ProteinSpec, 'sequence'>;
  names: string[];
  descriptions: string[];
  sequences: string[];
  temperature: number;
  /** Without it, each sequence takes one of its lowest folds. */
  native?: Conformation;
  mutants: boolean;
  forms: readonly (TextForm | 'objects')[];
}

export interface BlockResult extends Partial<Record<TextForm, string>> {
  count: number;
  objects: StabilityResult[];
}

export interface DesignRound {
  round: Round;
  protein: ProteinSpec;
}

export interface TaskKinds {
  block: { input: Block; output: BlockResult };
  round: { input: DesignRound; output: RoundResult };
}

export interface Task<Kind extends keyof TaskKinds = keyof TaskKinds> {
  kind: Kind;
  input: TaskKinds[Kind]['input'];
  /** One for each length of chain. A round has none if it is beyond enumeration. */
  ensembles: Ensemble[];
}

function mutantsOf(
  folds: StabilityOfFolds,
  protein: ProteinSpec,
  conditions: Conditions,
  native: Native,
  wildType: Stability,
): Mutant[] {
  const letters = [...acceptedLetters(protein)].sort();
  const kindOfLetter = kindsOf({ ...protein, sequence: letters.join('') });
  const kinds = kindsOf(protein);
  const kindCount = conditions.model.alphabet.length;
  // Under HP, many amino acids are one kind, which is weighed once.
  const variants = Array.from({ length: kinds.length * (kindCount - 1) }, (_, at) => {
    const position = Math.floor(at / (kindCount - 1));
    return kinds.with(position, (kinds[position] + 1 + (at % (kindCount - 1))) % kindCount);
  });
  const standings = folds.freeEnergies(variants, conditions, native);
  return [...protein.sequence].flatMap((from, position) =>
    letters.flatMap((to, letter) => {
      if (to === from) return [];
      const shift = (kindOfLetter[letter] - kinds[position] + kindCount) % kindCount;
      const { deltaG, foldedFraction } =
        shift === 0 ? wildType : standings[position * (kindCount - 1) + shift - 1];
      const deltaDeltaG = deltaG - wildType.deltaG;
      return { position: position + 1, from, to, deltaG, deltaDeltaG, foldedFraction };
    }),
  );
}

export function resultsOf(
  folds: StabilityOfFolds,
  proteins: readonly NamedProtein[],
  { temperature, native: given, mutants }: Pick<Block, 'temperature' | 'native' | 'mutants'>,
): StabilityResult[] {
  const conditions = { model: proteins[0].energyModel, temperature };
  const native = given && folds.native(given);
  const competingFolds = folds.ensemble.circuit.folds + (native && !native.path ? 1 : 0);
  return folds.stabilities(proteins.map(kindsOf), conditions, native).map((stability, at) => {
    const result = toScoreResult(proteins[at], stability) as StabilityResult;
    result.temperature = temperature;
    result.lnZ = stability.lnZ;
    result.foldedFraction = stability.foldedFraction;
    result.deltaG = stability.deltaG;
    result.gap = fromMillionths(stability.gap);
    result.degeneracy = String(stability.degeneracy);
    result.competingFolds = competingFolds;
    if (mutants) {
      const own = native ?? folds.native(stability.conformation);
      result.mutants = mutantsOf(folds, proteins[at], conditions, own, stability);
    }
    return result;
  });
}

export class TaskRunner {
  private readonly prepared = new WeakMap<Ensemble, StabilityOfFolds>();
  private readonly kernels: Kernels;

  constructor(private readonly modules: KernelModules) {
    this.kernels = new Kernels(modules);
  }

  foldsOf(ensemble: Ensemble): StabilityOfFolds {
    const folds = this.prepared.get(ensemble) ?? new StabilityOfFolds(this.modules, ensemble);
    this.prepared.set(ensemble, folds);
    return folds;
  }

  run<Kind extends keyof TaskKinds>({
    kind,
    input,
    ensembles,
  }: Task<Kind>): TaskKinds[Kind]['output'] {
    return kind === 'block'
      ? this.runBlock(input as Block, ensembles)
      : this.runRound(input as DesignRound, ensembles);
  }

  private runRound(
    { round, protein }: DesignRound,
    [ensemble]: (Ensemble | undefined)[],
  ): RoundResult {
    const { modules, kernels } = this;
    return ensemble
      ? exactRound(this.foldsOf(ensemble), round)
      : roundAgainstRivals(protein, round, { modules, kernels });
  }

  private runBlock(block: Block, ensembles: readonly Ensemble[]): BlockResult {
    const { names, descriptions, sequences, forms } = block;
    const { lattice, hydrophobic, box } = block.model;
    const energyModel = receivedModel(abridged(block.model.energyModel));
    const results = new Array<StabilityResult>(sequences.length);
    for (const ensemble of ensembles) {
      const indices = [...sequences.keys()].filter(
        (at) => sequences[at].length === ensemble.residues,
      );
      const proteins = indices.map((at) => ({
        name: names[at],
        description: descriptions[at],
        sequence: sequences[at],
        lattice,
        energyModel,
        hydrophobic,
        box,
      }));
      resultsOf(this.foldsOf(ensemble), proteins, block).forEach(
        (result, at) => (results[indices[at]] = result),
      );
    }
    const output: BlockResult = { count: results.length, objects: [] };
    for (const form of forms) {
      if (form === 'objects') output.objects = results;
      else output[form] = results.map(WRITERS[form]).join('');
    }
    return output;
  }
}
