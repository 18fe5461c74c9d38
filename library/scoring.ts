// Scores a fold that was given, filling in from its file whatever the user left unsaid.

import type { Settings } from '../shared/plumbing/config/schema.js';
import { InputError } from '../shared/errors.js';
import { matrixModel } from '../shared/plumbing/formats/matrix.js';
import type { GivenFold } from '../shared/plumbing/formats/read-fold.js';
import {
  type NamedProtein,
  type ScoreResult,
  toScoreResult,
} from '../shared/plumbing/formats/result.js';
import { parseSequences, type SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import { letters } from '../shared/plumbing/config/parsers.js';
import { builtInModel, type EnergyModel } from '../shared/science/model/energy-model.js';
import { latticeNamed } from '../shared/science/lattices/lattices.js';
import { toProtein } from '../shared/science/model/protein.js';
import { toFold } from '../shared/science/model/scorer.js';
import { type Choices, proteinOf } from './choices.js';

export function onlyRecord(records: readonly SequenceRecord[]): SequenceRecord {
  if (records.length === 1) return records[0];
  throw new InputError(
    `there are ${records.length} sequences where one is wanted; ${records[0].chain ? 'choose a chain with --chain' : 'give one record, or --input-format plain if the lines are one chain'}`,
  );
}

export function recordIn({ sequence, id, description = '' }: GivenFold): SequenceRecord {
  if (sequence === undefined) {
    throw new InputError(
      'the fold does not say what its sequence is; give that too, as in: HPPH --moves FRB',
    );
  }
  const record = onlyRecord(parseSequences(sequence, { format: 'plain' }));
  return { ...record, id: id || record.id, description };
}

function modelIn({ energyModel, matrix }: GivenFold): EnergyModel | undefined {
  if (matrix) return matrixModel(matrix, energyModel);
  if (energyModel === undefined) return undefined;
  const model = builtInModel(energyModel);
  if (model) return model;
  throw new InputError(
    'the fold was made under a matrix that its file does not hold; give it with --energy',
  );
}

/** Fills in from the fold's file whatever the user left unsaid. */
export function choicesBeside(fold: GivenFold, choices: Choices): Choices {
  const settings: Settings = {
    ...choices.settings,
    lattice: choices.settings.lattice ?? latticeNamed(fold.lattice ?? 'cubic').name,
    hydrophobic: choices.settings.hydrophobic ?? letters.parse(fold.hydrophobic),
  };
  return { ...choices, settings, model: choices.model ?? modelIn(fold) };
}

export function scoreFold(
  fold: GivenFold,
  record: SequenceRecord | undefined,
  choices: Choices,
): { protein: NamedProtein; result: ScoreResult } {
  const settled = choicesBeside(fold, choices);
  const protein = proteinOf(record ?? recordIn(fold), settled);
  const ready = toProtein(protein);
  return {
    protein,
    result: toScoreResult(protein, toFold(ready, fold.conformationOn(ready.lattice))),
  };
}
