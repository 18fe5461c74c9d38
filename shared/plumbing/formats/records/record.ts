import { InputError, within } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import type { Native } from '../../../science/structure/native.js';
import { plural, quote, shorten } from '../../../text.js';
import { isBinary, parseResidues } from './residue-lines.js';
import { tooLong } from './run-length.js';

export const INPUT_FORMATS = ['plain', 'lines', 'table', 'fasta', 'pir', 'pdb', 'mmcif'] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export interface SequenceRecord {
  id: string;
  description: string;
  /** Capital letters and gaps; whether they are residues depends on the energy model. */
  sequence: string;
  /** How messages refer to the record; empty for a bare sequence. */
  place: string;
  /** Only for a chain of a real structure. */
  chain?: { id: string; native: () => Native };
  /** Its table has a column of folds, which is not read. */
  hasUnreadFold?: true;
}

export type Warn = (message: string) => void;

/** A record whose lines have not been read as residues yet. */
export interface Draft {
  /** Absent for a bare sequence. */
  id?: string;
  description?: string;
  /** The length that the file announces. */
  announced?: number;
  hasUnreadFold?: boolean;
  lines: string[];
}

const UNNAMED = 'sequence';
/** No form of a sequence within the limit is longer than this. */
export const MAX_RECORD_CHARACTERS = 12 * LIMITS.maxResidues;

export function named(
  index: number,
  name: string,
  description = '',
): Omit<SequenceRecord, 'sequence'> {
  const id = shorten(name, LIMITS.maxNameLength) || `${UNNAMED}-${index + 1}`;
  return {
    id,
    description: shorten(description, LIMITS.maxNameLength),
    place: `record ${index + 1} (${quote(id)})`,
  };
}

export function tooManyRecords(): InputError {
  return new InputError(
    `it has more than ${plural(LIMITS.maxRecords, 'record')}; split it into smaller files`,
  );
}

function residuesOf({ lines, announced }: Draft): string {
  // Nearly every record of a large file is this plain.
  if (lines.length === 1 && announced === undefined && /^[A-Z]{1,5000}$/.test(lines[0])) {
    return lines[0];
  }
  if (lines.reduce((sum, line) => sum + line.length, 0) > MAX_RECORD_CHARACTERS) throw tooLong();
  const modification = /(?<=[A-Z])[([][a-z]+[)\]](?=[A-Z]|$)/.exec(lines.join(''))?.[0];
  if (modification) {
    throw new InputError(
      `${quote(modification)} looks like a modification, which no energy model has; give the plain residues`,
    );
  }
  const residues = parseResidues(lines);
  if (residues.length === (announced ?? residues.length)) return residues;
  throw new InputError(
    `it announces ${announced} residues but has ${residues.length}; check that it is whole`,
  );
}

export function toRecords(drafts: Iterable<Draft>, warn: Warn, firstIndex = 0): SequenceRecord[] {
  const records: SequenceRecord[] = [];
  let hasBinary = false;
  for (const draft of drafts) {
    if (records.length === LIMITS.maxRecords) throw tooManyRecords();
    const { id, description, place } =
      draft.id === undefined
        ? { id: UNNAMED, description: '', place: '' }
        : named(firstIndex + records.length, draft.id, draft.description);
    records.push({ id, description, place, sequence: within(place, () => residuesOf(draft)) });
    if (draft.hasUnreadFold) records[records.length - 1].hasUnreadFold = true;
    hasBinary ||= isBinary(draft.lines);
  }
  if (records.length === 0) throw new InputError('the sequence is empty; give at least 2 residues');
  if (hasBinary) {
    warn('1 is read as H, and 0 as P; if it is the other way round, add --substitute H=P,P=H');
  }
  return records;
}
