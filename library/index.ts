// The library. It prints nothing, reads no FIREFOLD_* variable, and leaves no thread running.

import {
  type ExactResult,
  type FoldResult,
  type ThermoResult,
  toExactResult,
  toFoldResult,
  toThermoResult,
} from '../shared/plumbing/formats/job-result.js';
import { parseFold } from '../shared/plumbing/formats/read-fold.js';
import type { ScoreResult } from '../shared/plumbing/formats/result.js';
import type { DesignResult, StabilityResult } from '../shared/plumbing/formats/stability-result.js';
import { choicesOf, readRecord, type Sequences, textOf } from './arguments.js';
import { fitChain } from './fitting.js';
import {
  type BatchOptions,
  type DesignOptions,
  type ExactOptions,
  FIT_OPTION_NAMES,
  type FitOptions,
  type FoldOptions,
  SCORE_OPTION_NAMES,
  type ScoreOptions,
  type StabilityOptions,
  type ThermoOptions,
} from './options.js';
import { endOfJob, resultsOfBatch } from './results.js';
import { scoreFold } from './scoring.js';
import {
  designOf,
  type SequenceStream,
  stabilityOfMany,
  stabilityOfOne,
} from './stability/calls.js';
import { readStructure } from './structures.js';

export { EnvironmentError, InputError } from '../shared/errors.js';
export type {
  ExactResult,
  FoldResult,
  ThermoResult,
} from '../shared/plumbing/formats/job-result.js';
export type { Matrix } from '../shared/plumbing/formats/matrix.js';
export type { ScoreResult } from '../shared/plumbing/formats/result.js';
export type {
  Design,
  DesignResult,
  Mutant,
  StabilityResult,
} from '../shared/plumbing/formats/stability-result.js';
export type {
  BatchOptions,
  BatchProgress,
  BatchRecord,
  DesignOptions,
  DesignProgress,
  ExactOptions,
  FitOptions,
  FoldOptions,
  FoldProgress,
  ScoreOptions,
  StabilityOptions,
  ThermoOptions,
} from './options.js';

/** Searches for the lowest-energy fold of one sequence. An abort gives the best fold so far. */
export async function fold(sequence: string, options: FoldOptions = {}): Promise<FoldResult> {
  return toFoldResult(await endOfJob('fold', sequence, options));
}

/**
 * Folds many sequences on the same threads, and gives their results in order as they come. After an
 * abort it gives the best folds of those that had started, and ends.
 */
export function foldBatch(
  sequences: Sequences,
  options: BatchOptions = {},
): AsyncGenerator<FoldResult> {
  return resultsOfBatch('fold', sequences, options, toFoldResult);
}

/** Proves which fold is the lowest. An abort gives the best fold and the bound so far. */
export async function exact(sequence: string, options: ExactOptions = {}): Promise<ExactResult> {
  return toExactResult(await endOfJob('exact', sequence, options));
}

/** As `foldBatch`. */
export function exactBatch(
  sequences: Sequences,
  options: BatchOptions<ExactOptions> = {},
): AsyncGenerator<ExactResult> {
  return resultsOfBatch('exact', sequences, options, toExactResult);
}

/** Gives the density of states, and what follows from it by temperature. An abort gives the estimate so far. */
export async function thermo(sequence: string, options: ThermoOptions = {}): Promise<ThermoResult> {
  return toThermoResult(await endOfJob('thermo', sequence, options));
}

/** As `foldBatch`. */
export function thermoBatch(
  sequences: Sequences,
  options: BatchOptions<ThermoOptions> = {},
): AsyncGenerator<ThermoResult> {
  return resultsOfBatch('thermo', sequences, options, toThermoResult);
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
    readStructure(textOf(structure, 'the structure'), choices.settings.chain, choices.warn),
    choices,
  ).result;
}

/** Gives the exact free energy of folding. The competing folds are kept, so later calls for that length are quick. */
export function stability(
  sequence: string,
  options: StabilityOptions = {},
): Promise<StabilityResult> {
  return stabilityOfOne(sequence, options);
}

/** For any number of sequences, on all threads and in order. It reads them only a little ahead of its results. */
export function stabilityBatch(
  sequences: SequenceStream,
  options: StabilityOptions = {},
): AsyncGenerator<StabilityResult> {
  return stabilityOfMany(sequences, options);
}

/** Searches for sequences that fold to the target `moves`. An abort gives the best so far. */
export function design(moves: string, options: DesignOptions = {}): Promise<DesignResult> {
  return designOf(moves, options);
}
