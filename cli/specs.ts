// From settings and sequences to jobs, with the defaults filled in.

import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { type Benchmark, benchmarkNamed } from '../shared/benchmarks/catalogue.js';
import type { Settings } from '../shared/config/schema.js';
import { InputError, within } from '../shared/errors.js';
import { readTextFile } from '../shared/files/read-file.js';
import { parseMatrix } from '../shared/formats/matrix.js';
import type { GivenFold } from '../shared/formats/read-fold.js';
import type { NamedProtein } from '../shared/formats/result.js';
import { looksLikeNucleotides, type SequenceRecord } from '../shared/formats/sequences.js';
import { LIMITS } from '../shared/limits.js';
import {
  BUILT_IN_MODEL_NAMES,
  builtInModel,
  defaultModel,
  type EnergyModel,
  isTwoLetterModel,
  toMillionths,
} from '../shared/model/energy-model.js';
import { latticeNamed } from '../shared/model/lattice.js';
import { toProtein } from '../shared/model/protein.js';
import { DEFAULT_HYDROPHOBIC, isHpSequence } from '../shared/model/residues.js';
import { checkSpec } from '../shared/search/check-spec.js';
import type { JobSpec, Limits } from '../shared/search/job-spec.js';
import { listOf, quote, shorten } from '../shared/text.js';

export const DEFAULT_SECONDS = 10;

/** A built-in model by its name, or else a matrix file. */
export async function loadEnergyModel(energy: string): Promise<EnergyModel> {
  const builtIn = builtInModel(energy.toLowerCase());
  if (builtIn) return builtIn;
  if (!existsSync(energy)) {
    throw new InputError(
      `the energy ${quote(energy)} is no model and no file; use ${listOf([...BUILT_IN_MODEL_NAMES, 'a matrix file'])}`,
    );
  }
  const name = energy.length > LIMITS.maxNameLength ? path.basename(energy) : energy;
  return readTextFile(energy, (text) => parseMatrix(text, shorten(name, LIMITS.maxNameLength)));
}

export function recordOf({ id, sequence }: Benchmark): SequenceRecord {
  return { id, description: '', sequence, place: '' };
}

/** The benchmark that the settings name, and the settings with its lattice, model and target. */
export function applyBenchmark(
  settings: Settings,
  name: string,
): { record: SequenceRecord; settings: Settings } {
  const benchmark = benchmarkNamed(name, settings.lattice);
  const { lattice = benchmark.lattice, energy = benchmark.energyModel } = settings;
  const isAsPublished =
    lattice === benchmark.lattice && energy === benchmark.energyModel && !settings.substitute;
  // Only a proven reference may stop a run that did not ask for it.
  const optimum = isAsPublished && benchmark.status === 'proven' ? benchmark.reference : undefined;
  return {
    record: recordOf(benchmark),
    settings: { ...settings, lattice, energy, target: settings.target ?? optimum },
  };
}

export interface Choices {
  settings: Settings;
  /** Absent to choose by the sequence. */
  model?: EnergyModel;
  warn(message: string): void;
}

function warnOfOddities(sequence: string, place: string, choices: Choices): void {
  const subject = place || 'the sequence';
  if (looksLikeNucleotides(sequence)) {
    choices.warn(`${subject} looks like DNA or RNA but is read as amino acids; translate it first`);
  }
  const stray = sequence.search(/[^HP]/);
  const strays = sequence.replace(/[HP]/g, '').length;
  if (stray >= 0 && strays <= 0.15 * sequence.length && choices.model?.name !== 'hpnx') {
    choices.warn(
      `${subject} is nearly all H and P, but residue ${stray + 1} is ${quote(sequence[stray])}, ` +
        'so it is read as amino acids, with H as histidine and P as proline',
    );
  }
}

export function proteinOf(record: SequenceRecord, choices: Choices): NamedProtein {
  const { substitute, lattice = 'cubic', hydrophobic = DEFAULT_HYDROPHOBIC } = choices.settings;
  const sequence = Array.from(record.sequence, (letter) => substitute?.get(letter) ?? letter).join(
    '',
  );
  warnOfOddities(sequence, record.place, choices);
  const energyModel = choices.model ?? defaultModel(sequence);
  const isMapped = isTwoLetterModel(energyModel) && !isHpSequence(sequence);
  const { id: name, description } = record;
  const protein = {
    name,
    description,
    sequence,
    lattice,
    energyModel,
    hydrophobic: isMapped ? hydrophobic : '',
  };
  within(record.place, () => toProtein(protein));
  return protein;
}

/** A target alone is no limit: it may never be reached. */
export function hasLimit({ time, maxIntervals, maxEvaluations }: Settings): boolean {
  return (time ?? maxIntervals ?? maxEvaluations) !== undefined;
}

export function limitsOf(settings: Settings): Limits {
  return {
    target: settings.target === undefined ? undefined : toMillionths(settings.target),
    seconds: hasLimit(settings) ? settings.time : DEFAULT_SECONDS,
    intervals: settings.maxIntervals,
    evaluations: settings.maxEvaluations,
  };
}

/** Checks every record before it returns, so that a bad one stops the run before any search. */
export function specsOf(
  records: readonly SequenceRecord[],
  choices: Choices,
  start?: GivenFold,
): JobSpec[] {
  const lattice =
    choices.settings.lattice ?? (start?.lattice ? latticeNamed(start.lattice).name : undefined);
  const settings = { ...choices.settings, lattice };
  const { algorithm, initialTemperature, cooling, stopWhenFrozen, follow, top } = settings;
  const seed = settings.seed ?? randomInt(2 ** 32);
  return records.map((record) => {
    const protein = proteinOf(record, { ...choices, settings });
    const spec: JobSpec = {
      ...protein,
      algorithm,
      seed,
      population: settings.population ?? 0,
      interval: settings.interval ?? 0,
      limits: limitsOf(settings),
      top,
      start: within(
        'the starting fold',
        () => start?.conformationOn(latticeNamed(protein.lattice)) ?? new Uint8Array(0),
      ),
      firefly: { initialTemperature, cooling, stopWhenFrozen, follow },
      without: settings.without ?? [],
    };
    within(record.place, () => checkSpec(spec));
    return spec;
  });
}
