// The library. It prints nothing, reads no FIREFOLD_* variable, and leaves no thread running.

import type { Settings } from '../shared/plumbing/config/schema.js';
import {
  type RawSettings,
  refuseUnknownKeys,
  resolveSettings,
} from '../shared/plumbing/config/settings.js';
import { EnvironmentError, InputError, within } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import { normaliseText } from '../shared/plumbing/formats/decode.js';
import { parseInlineMatrix } from '../shared/plumbing/formats/inline-matrix.js';
import { matrixModel, parseMatrix, UNNAMED_MATRIX } from '../shared/plumbing/formats/matrix.js';
import { parseFold } from '../shared/plumbing/formats/read-fold.js';
import {
  type FoldResult,
  type ScoreResult,
  toFoldResult,
} from '../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import {
  BUILT_IN_MODEL_NAMES,
  builtInModel,
  type EnergyModel,
} from '../shared/science/model/energy-model.js';
import { listOf, plural, quote, shorten } from '../shared/text.js';
import type { JobStatus, Update } from '../shared/science/jobs/job-status.js';
import { openJobService } from './job-service.js';
import {
  type BatchOptions,
  type BatchRecord,
  FOLD_OPTION_NAMES,
  type FoldOptions,
  FIT_OPTION_NAMES,
  type FitOptions,
  SCORE_OPTION_NAMES,
  type ScoreOptions,
} from './options.js';
import { fitChain } from './fitting.js';
import { readStructure } from './structures.js';
import { runJobs } from './run-jobs.js';
import { onlyRecord, scoreFold } from './scoring.js';
import { type Choices, recordsIn, specsOf } from './specs.js';

export { EnvironmentError, InputError } from '../shared/errors.js';
export type { Matrix } from '../shared/plumbing/formats/matrix.js';
export type { FoldResult, ScoreResult } from '../shared/plumbing/formats/result.js';
export type {
  BatchOptions,
  BatchProgress,
  BatchRecord,
  FitOptions,
  FoldOptions,
  FoldProgress,
  ScoreOptions,
} from './options.js';

function textOf(value: unknown, name: string): string {
  if (typeof value === 'string') return normaliseText(value);
  throw new InputError(`${name} must be a string`);
}

function readRecord(sequence: unknown, choices: Choices): SequenceRecord {
  return onlyRecord(recordsIn(textOf(sequence, 'the sequence'), choices));
}

function modelOf(
  energy: ScoreOptions['energy'],
  warn: (message: string) => void,
): EnergyModel | undefined {
  if (typeof energy !== 'string') return energy ? matrixModel(energy) : undefined;
  if (/\n|^\s*[{[]/.test(energy)) return parseMatrix(normaliseText(energy), UNNAMED_MATRIX, warn);
  const model = builtInModel(energy) ?? parseInlineMatrix(energy);
  if (model) return model;
  throw new InputError(
    `energy must be ${listOf([...BUILT_IN_MODEL_NAMES, 'a matrix', "a matrix file's text"])}`,
  );
}

function choicesOf(options: ScoreOptions, known: readonly string[]): Choices {
  refuseUnknownKeys(Object.keys(options), known, 'option');
  const given: RawSettings = { ...options, energy: undefined, native: undefined };
  const settings: Settings = resolveSettings({ given }, (name) => name);
  const { native, onWarning: warn = () => undefined } = options;
  const chains =
    native === undefined
      ? undefined
      : within('native', () => readStructure(textOf(native, 'it'), settings.chain));
  return { settings, model: modelOf(options.energy, warn), chains, warn };
}

function recordAt(given: string | BatchRecord, at: number, choices: Choices): SequenceRecord {
  const { id, sequence } =
    typeof given === 'object' && given ? given : { id: undefined, sequence: given };
  const record = within(`record ${at + 1}`, () => readRecord(sequence, choices));
  const unnamed = record.place ? record.id : `${record.id}-${at + 1}`;
  const name = id === undefined ? unnamed : shorten(String(id), LIMITS.maxNameLength);
  return { ...record, id: name, place: `record ${at + 1} (${quote(name)})` };
}

function readRecords(
  sequences: string | Iterable<string | BatchRecord>,
  choices: Choices,
): SequenceRecord[] {
  if (typeof sequences === 'string') return recordsIn(normaliseText(sequences), choices);
  if (typeof sequences?.[Symbol.iterator] !== 'function') {
    throw new InputError("the sequences must be a file's text, or a list of sequences or records");
  }
  const records: SequenceRecord[] = [];
  for (const given of sequences) {
    if (records.push(recordAt(given, records.length, choices)) <= LIMITS.maxRecords) continue;
    throw new InputError(
      `a batch can have at most ${plural(LIMITS.maxRecords, 'record')}; split it`,
    );
  }
  return records;
}

async function* updatesOf(
  read: (choices: Choices) => SequenceRecord[],
  options: Omit<FoldOptions, 'onProgress'>,
): AsyncGenerator<Update> {
  const { signal, start } = options;
  const choices = choicesOf(options, FOLD_OPTION_NAMES);
  const specs = specsOf(
    read(choices),
    choices,
    start === undefined ? undefined : parseFold(textOf(start, 'start'), choices.settings.relative),
  );
  signal?.throwIfAborted();
  if (specs.length === 0) return;
  const service = await openJobService(choices.settings);
  try {
    yield* runJobs(service, specs, signal);
  } finally {
    await service.close();
  }
}

/** Searches for the lowest-energy fold of one sequence. An abort gives the best fold so far. */
export async function fold(sequence: string, options: FoldOptions = {}): Promise<FoldResult> {
  const show = (status: JobStatus): void => {
    if (!options.onProgress) return;
    const { energy, moves, intervals, evaluations, seconds } = toFoldResult(status);
    options.onProgress({ state: status.state, energy, moves, intervals, evaluations, seconds });
  };
  for await (const { results, current } of updatesOf(
    (choices) => [readRecord(sequence, choices)],
    options,
  )) {
    if (current && current.state !== 'ended') show(current);
    const status = results.at(0);
    if (status?.stopReason === 'failed') {
      throw new EnvironmentError(`the search failed: ${status.note}`);
    }
    if (!status) continue;
    show(status);
    return toFoldResult(status);
  }
  throw new EnvironmentError('the job was deleted before its result could be fetched');
}

/**
 * Folds many sequences on the same threads, and gives their results in order as they come. After an
 * abort it gives the best folds of those that had started, and ends.
 */
export async function* foldBatch(
  sequences: string | Iterable<string | BatchRecord>,
  options: BatchOptions = {},
): AsyncGenerator<FoldResult> {
  for await (const { results, jobs, ended } of updatesOf(
    (choices) => readRecords(sequences, choices),
    options,
  )) {
    options.onProgress?.({ records: jobs, ended });
    for (const status of results) if (status.started) yield toFoldResult(status);
  }
}

/** Checks a fold and gives its energy. `moves` is a move string, or any text that the command reads. */
export function score(sequence: string, moves: string, options: ScoreOptions = {}): ScoreResult {
  const choices = choicesOf(options, SCORE_OPTION_NAMES);
  const given = parseFold(textOf(moves, 'the fold'), choices.settings.relative);
  return scoreFold(given, readRecord(sequence, choices), choices).result;
}

/** Finds the lattice walk nearest to a real structure, which is the text of a PDB or mmCIF file. */
export function fit(structure: string, options: FitOptions = {}): ScoreResult {
  const choices = choicesOf(options, FIT_OPTION_NAMES);
  return fitChain(
    readStructure(textOf(structure, 'the structure'), choices.settings.chain),
    choices,
  ).result;
}
