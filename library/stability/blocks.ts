// A block is some records whose stability one thread finds, and writes as text.

import { type NamedProtein, toScoreResult } from '../../shared/plumbing/formats/result.js';
import {
  type Mutant,
  mutantRows,
  type StabilityFigures,
  type StabilityResult,
  stabilityRow,
} from '../../shared/plumbing/formats/stability-result.js';
import { LATTICES } from '../../shared/science/lattices/lattices.js';
import { type Conformation, type Fold, toMoves } from '../../shared/science/model/conformation.js';
import {
  abridged,
  fromMillionths,
  receivedModel,
} from '../../shared/science/model/energy-model.js';
import { acceptedLetters, kindsOf, type ProteinSpec } from '../../shared/science/model/protein.js';
import type { Stability, StabilityOfFolds } from '../../shared/science/stability/stability.js';
import type { Native } from '../../shared/science/stability/weighing.js';
import { printableJson } from '../../shared/text.js';

export type TextForm = 'json' | 'records' | 'mutants';

/** Its records share one model. Lists of strings cross to a thread much faster than objects do. */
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

/** It has the text of each form that was asked for, since one thread could not write for many. */
export interface BlockResult extends Partial<Record<TextForm, string>> {
  count: number;
  objects: StabilityResult[];
}

/** All that a table's row needs. A whole result costs more, and can be made from `protein` and `fold`. */
export interface Figures extends StabilityFigures {
  protein: NamedProtein;
  fold: Fold;
}

function mutantsOf(
  folds: StabilityOfFolds,
  protein: ProteinSpec,
  temperature: number,
  native: Native,
  wildType: Stability,
): Mutant[] {
  const letters = [...acceptedLetters(protein)].sort();
  // Under HP, many amino acids are one kind.
  const kindOfLetter = kindsOf({ ...protein, sequence: letters.join('') });
  const kinds = kindsOf(protein);
  const freeEnergyOf = folds.mutants(kinds, { model: protein.energyModel, temperature }, native);
  return [...protein.sequence].flatMap((from, residue) =>
    letters.flatMap((to, letter) => {
      if (to === from) return [];
      const kind = kindOfLetter[letter];
      const { deltaG, foldedFraction } =
        kind === kinds[residue] ? wildType : freeEnergyOf(residue, kind);
      const deltaDeltaG = deltaG - wildType.deltaG;
      return { position: residue + 1, from, to, deltaG, deltaDeltaG, foldedFraction };
    }),
  );
}

/** The proteins must have one model, and the length of the folds. */
export function figuresOf(
  folds: StabilityOfFolds,
  proteins: readonly NamedProtein[],
  { temperature, native: given, mutants }: Pick<Block, 'temperature' | 'native' | 'mutants'>,
): Figures[] {
  const conditions = { model: proteins[0].energyModel, temperature };
  const native = given && folds.native(given);
  const lattice = LATTICES[folds.ensemble.lattice];
  const competingFolds = folds.ensemble.circuit.folds + Number(native?.isCompeting === false);
  return folds.stabilities(proteins.map(kindsOf), conditions, native).map((fold, at) => {
    const protein = proteins[at];
    return {
      protein,
      fold,
      id: protein.name,
      description: protein.description,
      sequence: protein.sequence,
      lattice: lattice.name,
      energyModel: conditions.model.name,
      energy: fromMillionths(fold.energy),
      moves: toMoves(lattice, fold.conformation),
      temperature,
      lnZ: fold.lnZ,
      foldedFraction: fold.foldedFraction,
      deltaG: fold.deltaG,
      gap: fromMillionths(fold.gap),
      degeneracy: String(fold.degeneracy),
      competingFolds,
      mutants: mutants
        ? mutantsOf(folds, protein, temperature, native ?? folds.native(fold.conformation), fold)
        : undefined,
    };
  });
}

function resultOf(figures: Figures): StabilityResult {
  const result = toScoreResult(figures.protein, figures.fold) as StabilityResult;
  result.temperature = figures.temperature;
  result.lnZ = figures.lnZ;
  result.foldedFraction = figures.foldedFraction;
  result.deltaG = figures.deltaG;
  result.gap = figures.gap;
  result.degeneracy = figures.degeneracy;
  result.competingFolds = figures.competingFolds;
  if (figures.mutants) result.mutants = figures.mutants;
  return result;
}

const WRITERS: Record<TextForm, (figures: Figures) => string> = {
  json: (figures) => `${printableJson(resultOf(figures))}\n`,
  records: stabilityRow,
  mutants: mutantRows,
};

/** `prepared` has the competing folds for each length of chain in the block. */
export function runBlock(block: Block, prepared: readonly StabilityOfFolds[]): BlockResult {
  const { names, descriptions, sequences, forms } = block;
  const { lattice, hydrophobic, box } = block.model;
  const energyModel = receivedModel(abridged(block.model.energyModel));
  const all = new Array<Figures>(sequences.length);
  for (const folds of prepared) {
    const { residues } = folds.ensemble;
    const indices = [...sequences.keys()].filter((at) => sequences[at].length === residues);
    const proteins = indices.map((at) => ({
      name: names[at],
      description: descriptions[at],
      sequence: sequences[at],
      lattice,
      energyModel,
      hydrophobic,
      box,
    }));
    figuresOf(folds, proteins, block).forEach((figures, at) => (all[indices[at]] = figures));
  }
  const output: BlockResult = { count: all.length, objects: [] };
  for (const form of forms) {
    if (form === 'objects') output.objects = all.map(resultOf);
    else output[form] = all.map(WRITERS[form]).join('');
  }
  return output;
}
