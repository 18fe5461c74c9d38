// From what a program passes to records and settings.

import { InputError, within } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { refuseUnknownKeys, resolveSettings } from '../shared/plumbing/config/settings.js';
import { normaliseText } from '../shared/plumbing/formats/decode.js';
import { parseInlineMatrix } from '../shared/plumbing/formats/inline-matrix.js';
import { matrixModel, parseMatrix, UNNAMED_MATRIX } from '../shared/plumbing/formats/matrix.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import {
  BUILT_IN_MODEL_NAMES,
  builtInModel,
  type EnergyModel,
} from '../shared/science/model/energy-model.js';
import { listOf, plural, quote, shorten } from '../shared/text.js';
import type { BatchRecord, ScoreOptions } from './options.js';
import { onlyRecord } from './scoring.js';
import { type Choices, recordsIn } from './choices.js';
import { readStructure } from './structures.js';

export type Sequences = string | Iterable<string | BatchRecord>;

/** Options that are no settings, or that hold a file's text where the flag has its name. */
const READ_HERE = ['energy', 'native', 'moves', 'among', 'signal', 'onWarning', 'onProgress'];

export function textOf(value: unknown, name: string): string {
  if (typeof value === 'string') return normaliseText(value);
  throw new InputError(`${name} must be a string`);
}

export function readRecord(sequence: unknown, choices: Choices): SequenceRecord {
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

let latest: { given: [string, unknown][]; settings: Settings } | undefined;

/** A loop calls with the same options again and again, and checking them costs more than a short chain's stability. */
function settingsOf(options: object): Settings {
  const given = Object.entries(options).filter(([name]) => !READ_HERE.includes(name));
  const isSame =
    latest?.given.length === given.length &&
    latest.given.every(([name, value], at) => name === given[at][0] && value === given[at][1]);
  if (!latest || !isSame) {
    latest = {
      given,
      settings: resolveSettings({ given: Object.fromEntries(given) }, (name) => name),
    };
  }
  return latest.settings;
}

export function choicesOf(options: ScoreOptions, known: readonly string[]): Choices {
  refuseUnknownKeys(Object.keys(options), known, 'option');
  const settings = settingsOf(options);
  const { native, onWarning: warn = () => undefined } = options;
  const chains =
    native === undefined
      ? undefined
      : within('native', () => readStructure(textOf(native, 'it'), settings.chain, warn));
  return { settings, model: modelOf(options.energy, warn), chains, warn };
}

export function recordAt(
  given: string | BatchRecord,
  at: number,
  choices: Choices,
): SequenceRecord {
  const { id, sequence } =
    typeof given === 'object' && given ? given : { id: undefined, sequence: given };
  const record = within(`record ${at + 1}`, () => readRecord(sequence, choices));
  const unnamed = record.place ? record.id : `${record.id}-${at + 1}`;
  const name = id === undefined ? unnamed : shorten(String(id), LIMITS.maxNameLength);
  return { ...record, id: name, place: `record ${at + 1} (${quote(name)})` };
}

export function readRecords(sequences: Sequences, choices: Choices): SequenceRecord[] {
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
