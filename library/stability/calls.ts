// From the arguments of the library's `stability` and `design` to a question and its records.

import { InputError } from '../../shared/errors.js';
import { parseFold } from '../../shared/plumbing/formats/read-fold.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import type {
  DesignResult,
  StabilityResult,
} from '../../shared/plumbing/formats/stability-result.js';
import { choicesOf, readRecord, recordAt, type Sequences, textOf } from '../arguments.js';
import {
  type BatchRecord,
  DESIGN_OPTION_NAMES,
  type DesignOptions,
  STABILITY_OPTION_NAMES,
  type StabilityOptions,
} from '../options.js';
import { type Choices, recordsIn } from '../choices.js';
import { designFor } from './design.js';
import { Question } from './question.js';
import { stabilityOf } from './stability.js';

const RECORDS_IN_A_PIECE = 4096;

export type SequenceStream = Sequences | AsyncIterable<string | BatchRecord>;

function questionOf(
  fold: unknown,
  options: StabilityOptions | DesignOptions,
  known: readonly string[],
): Question {
  const choices = choicesOf(options, known);
  const { among, signal } = options;
  signal?.throwIfAborted();
  const text = Array.isArray(among) ? among.join('\n') : among;
  return new Question(
    choices,
    fold === undefined ? undefined : parseFold(textOf(fold, 'the fold'), choices.settings.relative),
    text === undefined ? undefined : { text: textOf(text, 'among'), place: 'among' },
    { signal },
  );
}

async function* piecesOf(
  sequences: SequenceStream,
  choices: Choices,
): AsyncGenerator<SequenceRecord[]> {
  if (typeof sequences === 'string') {
    yield recordsIn(textOf(sequences, 'the sequences'), choices, { hasShortChains: true });
    return;
  }
  if (!(Symbol.iterator in Object(sequences) || Symbol.asyncIterator in Object(sequences))) {
    throw new InputError("the sequences must be a file's text, or a list of sequences or records");
  }
  let piece: SequenceRecord[] = [];
  let count = 0;
  for await (const given of sequences) {
    if (piece.push(recordAt(given, count++, choices)) < RECORDS_IN_A_PIECE) continue;
    yield piece;
    piece = [];
  }
  yield piece;
}

export async function stabilityOfOne(
  sequence: string,
  options: StabilityOptions,
): Promise<StabilityResult> {
  const question = questionOf(options.moves, options, STABILITY_OPTION_NAMES);
  const pieces = [[readRecord(sequence, question.choices)]];
  for await (const { objects } of stabilityOf(question, pieces, ['objects'], options.signal)) {
    return objects[0];
  }
  throw options.signal?.reason;
}

export async function* stabilityOfMany(
  sequences: SequenceStream,
  options: StabilityOptions,
): AsyncGenerator<StabilityResult> {
  const question = questionOf(options.moves, options, STABILITY_OPTION_NAMES);
  const pieces = piecesOf(sequences, question.choices);
  for await (const { objects } of stabilityOf(question, pieces, ['objects'], options.signal)) {
    yield* objects;
  }
}

export async function designOf(target: string, options: DesignOptions): Promise<DesignResult> {
  const question = questionOf(textOf(target, 'the fold'), options, DESIGN_OPTION_NAMES);
  const { signal, onProgress } = options;
  return (await designFor(question, { signal, onProgress })).result;
}
