// The library. It prints nothing, reads no FIREFOLD_* variable, and leaves no thread running.

import type { Settings } from '../shared/plumbing/config/schema.js';
import {
  type RawSettings,
  refuseUnknownKeys,
  resolveSettings,
} from '../shared/plumbing/config/settings.js';
import { InputError } from '../shared/errors.js';
import { normaliseText } from '../shared/plumbing/formats/decode.js';
import { matrixModel, parseMatrix } from '../shared/plumbing/formats/matrix.js';
import { parseFold } from '../shared/plumbing/formats/read-fold.js';
import {
  type FoldResult,
  type ScoreResult,
  toFoldResult,
} from '../shared/plumbing/formats/result.js';
import { parseSequences, type SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import {
  BUILT_IN_MODEL_NAMES,
  builtInModel,
  type EnergyModel,
} from '../shared/science/model/energy-model.js';
import { listOf } from '../shared/text.js';
import type { JobStatus } from '../shared/science/search/job-status.js';
import { openJobService } from './job-service.js';
import {
  FOLD_OPTION_NAMES,
  type FoldOptions,
  MODEL_OPTION_NAMES,
  type ScoreOptions,
} from './options.js';
import { onlyRecord, scoreFold } from './scoring.js';
import { type Choices, specsOf } from './specs.js';

export { EnvironmentError, InputError } from '../shared/errors.js';
export type { FoldResult, Matrix, ScoreResult } from '../shared/plumbing/formats/result.js';
export type { FoldOptions, FoldProgress, ScoreOptions } from './options.js';

function textOf(value: unknown, name: string): string {
  if (typeof value === 'string') return normaliseText(value);
  throw new InputError(`${name} must be a string`);
}

function readRecord(sequence: unknown): SequenceRecord {
  return onlyRecord(parseSequences(textOf(sequence, 'the sequence')));
}

function modelOf(energy: ScoreOptions['energy']): EnergyModel | undefined {
  if (typeof energy !== 'string') return energy ? matrixModel(energy) : undefined;
  if (energy.includes('\n')) return parseMatrix(normaliseText(energy), 'custom');
  const model = builtInModel(energy);
  if (model) return model;
  throw new InputError(
    `energy must be ${listOf([...BUILT_IN_MODEL_NAMES, 'a matrix', "a matrix file's text"])}`,
  );
}

function choicesOf(options: ScoreOptions, known: readonly string[]): Choices {
  refuseUnknownKeys(Object.keys(options), known, 'option');
  const given: RawSettings = { ...options, energy: undefined };
  const settings: Settings = resolveSettings({ given }, (name) => name);
  return { settings, model: modelOf(options.energy), warn: options.onWarning ?? (() => undefined) };
}

/** Searches for the lowest-energy fold of one sequence. An abort gives the best fold so far. */
export async function fold(sequence: string, options: FoldOptions = {}): Promise<FoldResult> {
  const { signal, onProgress, start } = options;
  const choices = choicesOf(options, FOLD_OPTION_NAMES);
  const specs = specsOf(
    [readRecord(sequence)],
    choices,
    start === undefined ? undefined : parseFold(textOf(start, 'start')),
  );
  signal?.throwIfAborted();
  const show = (status: JobStatus): void => {
    if (!onProgress) return;
    const { energy, moves, intervals, evaluations, seconds } = toFoldResult(status);
    onProgress({ state: status.state, energy, moves, intervals, evaluations, seconds });
  };

  const service = await openJobService(choices.settings);
  try {
    const [jobId] = await service.submit(specs);
    const watched = await service.watch(jobId, show, signal);
    const status = watched.state === 'ended' ? watched : await service.cancel(jobId);
    show(status);
    return toFoldResult(status);
  } finally {
    await service.close();
  }
}

/** Checks a fold and gives its energy. `moves` is a move string, or any text that the command reads. */
export function score(sequence: string, moves: string, options: ScoreOptions = {}): ScoreResult {
  const choices = choicesOf(options, MODEL_OPTION_NAMES);
  return scoreFold(parseFold(textOf(moves, 'the fold')), readRecord(sequence), choices).result;
}
