// From settings and sequences to jobs, with the defaults filled in.

import { randomInt } from 'node:crypto';
import type { Benchmark } from '../shared/plumbing/benchmarks/catalogue.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { InputError, within } from '../shared/errors.js';
import type { GivenFold } from '../shared/plumbing/formats/read-fold.js';
import type { NamedProtein } from '../shared/plumbing/formats/result.js';
import {
  parseSequences,
  type ReadingOptions,
  type SequenceRecord,
} from '../shared/plumbing/formats/sequences.js';
import type { Conformation } from '../shared/science/model/conformation.js';
import {
  defaultModel,
  type EnergyModel,
  isTwoLetterModel,
} from '../shared/science/model/energy-model.js';
import { latticeNamed } from '../shared/science/lattices/lattices.js';
import { toProtein } from '../shared/science/model/protein.js';
import { DEFAULT_HYDROPHOBIC, isHpSequence } from '../shared/science/model/residues.js';
import { kindOf } from '../shared/science/jobs/kinds.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { packNative } from '../shared/science/structure/native.js';
import { type KindName, limitsOf, usageOf } from './kinds.js';
import { nativeFor, withChain } from './structures.js';
import { odditiesOf } from './oddities.js';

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

/** Checks every record before it returns, so that a bad one stops the run before any search. */
export function specsOf(
  records: readonly SequenceRecord[],
  choices: Choices,
  start?: GivenFold,
  kind: KindName = 'fold',
): JobSpec[] {
  const lattice =
    choices.settings.lattice ?? (start?.lattice ? latticeNamed(start.lattice).name : undefined);
  const settings = { ...choices.settings, lattice };
  const { algorithm, initialTemperature, cooling, stopWhenFrozen, follow, top } = settings;
  const seed = settings.seed ?? randomInt(2 ** 32);
  const settled = { ...choices, settings };
  const usage = usageOf(kind, settings);
  const own = usage.fields(settings);
  const limits = limitsOf(settings, usage);
  const firefly = { initialTemperature, cooling, stopWhenFrozen, follow };
  const without = settings.without ?? [];
  let conformation: Conformation | undefined;
  return records.map((record) => {
    const { name, description, sequence, lattice, energyModel, hydrophobic, native } = proteinOf(
      record,
      settled,
    );
    conformation ??= within(
      'the starting fold',
      () => start?.conformationOn(latticeNamed(lattice)) ?? new Uint8Array(0),
    );
    // Spelt out, and sharing all that it can, because a batch holds one of these for every record.
    // prettier-ignore
    const spec: JobSpec = {
      name, description, sequence, lattice, energyModel, hydrophobic, native,
      algorithm, seed, limits, top, firefly, without,
      population: settings.population ?? 0,
      interval: settings.interval ?? 0,
      schedule: settings.schedule,
      start: conformation,
    };
    Object.assign(spec, own, settings.box && { box: settings.box });
    if (
      start?.sequence &&
      conformation.length < sequence.length - 1 &&
      sequence.includes(start.sequence)
    ) {
      throw new InputError(
        'the starting fold is of only a part of the sequence, as a fit is of the residues with coordinates; give its file as the input too, with --native',
      );
    }
    within(record.place, () => usage.refuseIfHopeless?.(spec, settings));
    within(record.place, () => kindOf(spec).check(spec));
    return spec;
  });
}
