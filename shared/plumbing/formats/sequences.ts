// Tells a file's format from its shape, and only then reads its sequences.

import { InputError } from '../../errors.js';
import { oneLetterCode } from '../../science/model/residues.js';
import { readAnnotations } from './atoms.js';
import { contentLines } from './decode.js';
import { sequenceOfFoldFile } from './read-fold.js';
import { bareDrafts } from './records/bare-text.js';
import { fastaDrafts, flatFileDrafts, isFlatFile } from './records/fasta.js';
import { plainFastaRecords } from './records/plain-fasta.js';
import {
  type Draft,
  type InputFormat,
  named,
  type SequenceRecord,
  toRecords,
  type Warn,
} from './records/record.js';
import { refuseAlignment } from './records/unfoldable.js';
import { nativeOf } from './structures/deposited.js';
import { type Entry, firstBreak, OTHER_CAUSES_OF_A_BREAK, sequenceOf } from './structures/entry.js';
import { latticeSequence, readEntry } from './structures/structures.js';

export type { SequenceRecord } from './records/record.js';

export interface ReadingOptions {
  format?: InputFormat;
  warn?: Warn;
  /** Lines of one width are then separate sequences, rather than one chain that was wrapped. */
  hasShortChains?: boolean;
  /** The records that came before this text, for numbering. */
  firstIndex?: number;
}

/** A lattice fold has only its sequence to give, unless it is wanted as a structure. */
export function chainRecords(entry: Entry, wanted?: 'as a structure'): SequenceRecord[] {
  const isOwn = readAnnotations(entry.notes).version !== undefined;
  return entry.chains.map((chain, index) => {
    const onLattice = latticeSequence(entry, chain);
    const real = { id: chain.id, native: () => nativeOf(chain) };
    const [word] = /^\S*/.exec(entry.title) ?? [''];
    if (onLattice !== undefined) {
      const name = isOwn
        ? named(index, word, entry.title.slice(word.length).trim())
        : named(index, '');
      return { ...name, sequence: onLattice, chain: wanted && real };
    }
    const id = chain.id ? `${entry.id || 'chain'}_${chain.id}` : entry.id;
    return { ...named(index, id, entry.title), sequence: sequenceOf(chain), chain: real };
  });
}

/** One object, as in result.json; a list of them; or one on each line, as --json prints. */
function jsonDrafts(text: string): Draft[] {
  const parsed = (json: string): unknown => {
    try {
      return JSON.parse(json);
    } catch {
      return undefined;
    }
  };
  const whole = parsed(text);
  const values =
    whole === undefined
      ? Array.from(contentLines(text), (line) => parsed(line.text))
      : [whole].flat();
  const isResidue = (value: unknown): value is string =>
    typeof value === 'string' && (value.length === 1 || oneLetterCode(value) !== undefined);
  if (values.length > 0 && values.every(isResidue)) return [{ lines: [values.join(' ')] }];
  return values.map((value, at) => {
    const fields = (typeof value === 'string' ? { sequence: value } : (value ?? {})) as Record<
      string,
      unknown
    >;
    const [id = '', description, sequence] = [
      fields.id ?? fields.name,
      fields.description,
      fields.sequence,
    ].map((field) => (typeof field === 'string' ? field : undefined));
    if (sequence !== undefined) return { id, description, lines: [sequence] };
    throw new InputError(
      `its JSON is broken, or has no "sequence", at record ${at + 1}; give results of Firefold, or a list of sequences`,
    );
  });
}

function draftsOf(
  text: string,
  { format, hasShortChains }: ReadingOptions,
  warn: Warn,
): Iterable<Draft> {
  if (format === 'fasta' || format === 'pir') return fastaDrafts(text, format === 'pir', warn);
  if (format) return bareDrafts(text, format, warn);
  refuseAlignment(text);
  const start = text.slice(0, 1000).trimStart();
  if (/^(?:\{\s*"|\[\s*[{"])/.test(start)) return jsonDrafts(text);
  const ofFold = sequenceOfFoldFile(text);
  if (ofFold !== undefined) return [{ lines: [ofFold] }];
  if (isFlatFile(text)) return flatFileDrafts(text);
  return /^[ \t\u00a0]*>|^[A-Za-z*]+>/m.test(text)
    ? fastaDrafts(text, undefined, warn)
    : bareDrafts(text, undefined, warn, hasShortChains);
}

export function parseSequences(text: string, options: ReadingOptions = {}): SequenceRecord[] {
  const { format, warn = () => undefined, firstIndex } = options;
  const plain = (format ?? 'fasta') === 'fasta' && plainFastaRecords(text, firstIndex);
  if (plain) return plain;
  const isStructure = format === 'pdb' || format === 'mmcif';
  const mayBeStructure =
    isStructure || (!format && !text.slice(0, 1000).trimStart().startsWith('>'));
  const entry = mayBeStructure ? readEntry(text, isStructure ? format : undefined) : undefined;
  if (!entry) return toRecords(draftsOf(text, options, warn), warn, firstIndex);
  for (const warning of entry.warnings) warn(warning);
  const records = chainRecords(entry);
  entry.chains.forEach(({ deposited, seen }, at) => {
    const gap =
      deposited || !records[at].chain ? -1 : firstBreak(seen.map(({ position }) => position));
    if (gap > 0) {
      warn(
        `${records[at].place} breaks after residue ${gap}, and the file does not say what is missing, so the parts are joined; ${OTHER_CAUSES_OF_A_BREAK}`,
      );
    }
  });
  return records;
}

export function looksLikeNucleotides(sequence: string): boolean {
  if (sequence.length < 8 || !/^[ACGTUN-]+$/.test(sequence)) return false;
  return sequence.replace(/[^ACGTU]/g, '').length >= 0.75 * sequence.length;
}
