// What the user chose, and the protein that each record becomes under those choices.

import type { Benchmark } from '../shared/plumbing/benchmarks/catalogue.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { within } from '../shared/errors.js';
import type { NamedProtein } from '../shared/plumbing/formats/result.js';
import {
  parseSequences,
  type ReadingOptions,
  type SequenceRecord,
} from '../shared/plumbing/formats/sequences.js';
import {
  defaultModel,
  type EnergyModel,
  isTwoLetterModel,
} from '../shared/science/model/energy-model.js';
import { toProtein } from '../shared/science/model/protein.js';
import { DEFAULT_HYDROPHOBIC, isHpSequence } from '../shared/science/model/residues.js';
import { packNative } from '../shared/science/structure/native.js';
import { odditiesOf } from './oddities.js';
import { nativeFor, withChain } from './structures.js';

export function recordOf({ id, sequence }: Benchmark): SequenceRecord {
  return { id, description: '', sequence, place: '' };
}

export interface Choices {
  settings: Settings;
  /** Absent to choose by the sequence. */
  model?: EnergyModel;
  /** The chains of the structure that --native names. */
  chains?: SequenceRecord[];
  warn: (message: string) => void;
}

export function recordsIn(
  text: string,
  choices: Choices,
  reading: ReadingOptions = {},
): SequenceRecord[] {
  const { inputFormat: format, chain } = choices.settings;
  return withChain(
    parseSequences(text, { ...reading, format, warn: (message) => choices.warn(message) }),
    chain,
  );
}

/** By residue of the sequence after any substitution. */
function nativeOf(record: SequenceRecord, { chains, settings }: Choices): number[] | undefined {
  const native = chains
    ? within(record.place, () => nativeFor(record.sequence, chains))
    : record.chain?.native();
  const packed = packNative(
    native?.filter((_, at) => settings.substitute?.get(record.sequence[at]) !== '') ?? [],
  );
  return packed.length > 0 ? packed : undefined;
}

export function proteinOf(record: SequenceRecord, choices: Choices): NamedProtein {
  const {
    substitute,
    box,
    lattice = 'cubic',
    hydrophobic = DEFAULT_HYDROPHOBIC,
  } = choices.settings;
  const sequence = substitute
    ? Array.from(record.sequence, (letter) => substitute.get(letter) ?? letter).join('')
    : record.sequence;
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
    box,
  };
  for (const oddity of odditiesOf(protein, choices.settings)) {
    choices.warn(`${record.place || 'the sequence'} ${oddity}`);
  }
  within(record.place, () => toProtein(protein));
  const native = (choices.chains ?? record.chain) && nativeOf(record, choices);
  return native ? { ...protein, native } : protein;
}
