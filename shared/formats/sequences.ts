// Reads FASTA, GenBank and UniProt flat files, and bare sequences.

import { InputError, within } from '../errors.js';
import { LIMITS } from '../limits.js';
import { oneLetterCode } from '../model/residues.js';
import { quote, shorten } from '../text.js';
import { contentLines } from './decode.js';
import { expandRuns, tooLong } from './run-length.js';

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
const BLOCK = 10;

/** Drops position numbers, but only if they count the residues: "H 2 P 3" must not pass as HP. */
function withoutPositions(lines: readonly string[]): string {
  let text = '';
  let offset = 0;
  for (const line of lines) {
    const words = line.split(/\s+/);
    const isRuler = words.every((word) => /^\d*0$/.test(word)) && !/[\d(]/.test(text);
    if (isRuler) continue;
    words.forEach((word, at) => {
      if (!/^\d+$/.test(word)) {
        text += word;
        return;
      }
      if (text === '') offset = Number(word) - 1;
      const before = offset + text.replace(/\*$/, '').length;
      const endsBlock = text.length % BLOCK === 0;
      const opens = (at === 0 || endsBlock) && Number(word) === before + 1;
      const closes = (at === words.length - 1 || endsBlock) && Number(word) === before;
      if (opens || (closes && text.length >= BLOCK)) return;
      throw new InputError(
        `the number ${shorten(word, 12)} follows residue ${before}, so it is not a position; ` +
          'check for a missing line, or write a repeat without a space, as in H2P3',
      );
    });
  }
  return text;
}

/** "Met-Gln-Ile" would otherwise pass as nine residues. */
function fromThreeLetterCodes(lines: readonly string[]): string | undefined {
  const words = lines.join(' ').split(/[\s,-]+|(?<=[a-z]{2})(?=[A-Z])/);
  const letters = words.filter((word) => !/^\d*$/.test(word)).map(oneLetterCode);
  return letters.length > 1 && letters.every(Boolean) ? letters.join('') : undefined;
}

function parseResidues(lines: readonly string[]): string {
  return fromThreeLetterCodes(lines) ?? expandRuns(withoutPositions(lines).replace(/\*$/, ''));
}

interface Draft {
  header?: string;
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
function* fastaLines(text: string): Generator<string> {
  const isFlatFile = /^(?:LOCUS|ID) {2,}\S/.test(text.trimStart());
  let isSequence = !isFlatFile;
  for (const { text: line } of contentLines(text, '#;')) {
    if (isFlatFile && /^(?:LOCUS|ID) {2,}\S/.test(line)) yield `>${line.split(/\s+/, 2)[1]}`;
    else if (/^(?:ORIGIN$|SQ {2,}SEQUENCE )/.test(line)) isSequence = true;
    else if (line === '//') isSequence = !isFlatFile;
    else if (isSequence) yield line;
  }
}

export function parseSequences(text: string): SequenceRecord[] {
  const drafts: Draft[] = [];
  for (const line of fastaLines(text)) {
    if (line.startsWith('>')) {
      if (drafts.length > 0 && drafts[0].header === undefined) {
        throw new InputError('there is text before the first ">"; remove it, or start it with ";"');
      }
      if (drafts.length === LIMITS.maxRecords) {
        throw new InputError('it has more than 1,000 records; split it into smaller files');
      }
      drafts.push({ header: line.slice(1).trim(), lines: [], characters: 0 });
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
      return parseResidues(draft.lines);
    });
    return { ...header, sequence };
  });
}

export function looksLikeNucleotides(sequence: string): boolean {
  const bases = sequence.replace(/[^ACGTU]/g, '').length;
  return sequence.length >= 8 && /^[ACGTUN-]+$/.test(sequence) && bases >= 0.75 * sequence.length;
}
