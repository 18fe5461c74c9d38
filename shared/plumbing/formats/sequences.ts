// Reads FASTA, GenBank and UniProt flat files, and bare sequences.

import { InputError, within } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { plural, quote, shorten } from '../../text.js';
import { contentLines } from './decode.js';
import { parseResidues } from './residue-lines.js';
import { tooLong } from './run-length.js';

export interface SequenceRecord {
  id: string;
  description: string;
  /** Capital letters and gaps; whether they are residues depends on the energy model. */
  sequence: string;
  /** How messages refer to the record; empty for a bare sequence. */
  place: string;
}

const UNNAMED = 'sequence';
/** No form of a sequence within the limit is longer than this. */
const MAX_RECORD_CHARACTERS = 12 * LIMITS.maxResidues;

interface Draft {
  header?: string;
  /** The length that a flat file announces. */
  announced?: number;
  lines: string[];
  characters: number;
}

function headerOf(draft: Draft, index: number): Omit<SequenceRecord, 'sequence'> {
  if (draft.header === undefined) return { id: UNNAMED, description: '', place: '' };
  // The PDB writes "4HHB_1|Chains A, C|…", whose first word is no name.
  const [name] = /^\w+(?=\|Chains? )|^\S*/.exec(draft.header) ?? [''];
  const id = shorten(name, LIMITS.maxNameLength) || `${UNNAMED}-${index + 1}`;
  const rest = draft.header.slice(name.length).replace(/^[\s|]+/, '');
  const place = `record ${index + 1} (${quote(id)})`;
  return { id, description: shorten(rest, LIMITS.maxNameLength), place };
}

/** The lines of a GenBank or UniProt flat file as FASTA would have them; others as they are. */
function* fastaLines(text: string): Generator<{ line: string; announced?: number }> {
  const isFlatFile = /^(?:LOCUS|ID) {2,}\S/.test(text.trimStart());
  let isSequence = !isFlatFile;
  for (const { text: line } of contentLines(text, '#;')) {
    if (isFlatFile && /^(?:LOCUS|ID) {2,}\S/.test(line)) {
      const length = / (\d+) aa\b/i.exec(line)?.[1];
      yield { line: `>${line.split(/\s+/, 2)[1]}`, announced: length ? Number(length) : undefined };
    } else if (/^(?:ORIGIN$|SQ {2,}SEQUENCE )/.test(line)) isSequence = true;
    else if (line === '//') isSequence = !isFlatFile;
    else if (isSequence) yield { line };
  }
}

export function parseSequences(text: string): SequenceRecord[] {
  const drafts: Draft[] = [];
  for (const { line, announced } of fastaLines(text)) {
    if (line.startsWith('>')) {
      if (drafts.length > 0 && drafts[0].header === undefined) {
        throw new InputError('there is text before the first ">"; remove it, or start it with ";"');
      }
      if (drafts.length === LIMITS.maxRecords) {
        throw new InputError(
          `it has more than ${plural(LIMITS.maxRecords, 'record')}; split it into smaller files`,
        );
      }
      drafts.push({ header: line.slice(1).trim(), announced, lines: [], characters: 0 });
      continue;
    }
    if (drafts.length === 0) drafts.push({ lines: [], characters: 0 });
    const draft = drafts[drafts.length - 1];
    draft.characters += line.length;
    if (draft.characters > MAX_RECORD_CHARACTERS) break;
    draft.lines.push(line);
  }
  if (drafts.length === 0) throw new InputError('the sequence is empty; give at least 2 residues');
  return drafts.map((draft, index) => {
    const header = headerOf(draft, index);
    const sequence = within(header.place, () => {
      if (draft.characters > MAX_RECORD_CHARACTERS) throw tooLong();
      const residues = parseResidues(draft.lines);
      if (residues.length === (draft.announced ?? residues.length)) return residues;
      throw new InputError(
        `it announces ${draft.announced} residues but has ${residues.length}; check that it is whole`,
      );
    });
    return { ...header, sequence };
  });
}

export function looksLikeNucleotides(sequence: string): boolean {
  const bases = sequence.replace(/[^ACGTU]/g, '').length;
  return sequence.length >= 8 && /^[ACGTUN-]+$/.test(sequence) && bases >= 0.75 * sequence.length;
}
