// Formats in which a header starts each record: FASTA, PIR, and GenBank's and UniProt's flat files.

import { InputError } from '../../../errors.js';
import { contentLines, type Line } from '../decode.js';
import { type Draft, MAX_RECORD_CHARACTERS, type Warn } from './record.js';
import { checkForLostHeader, checkForTitle } from './unfoldable.js';

const PIR_HEADER = /^>(?:P1|F1|DL|DC|RL|RC|N1|N3|XX);/;
const FLAT_HEADER = /^(?:LOCUS|ID) {2,}\S/;

export function isFlatFile(text: string): boolean {
  return FLAT_HEADER.test(text.slice(0, 1000).trimStart());
}

export function* flatFileDrafts(text: string): Generator<Draft> {
  let draft: Draft | undefined;
  let isSequence = false;
  for (const { text: line } of contentLines(text, '#;')) {
    if (FLAT_HEADER.test(line)) {
      if (draft) yield draft;
      const length = / (\d+) aa\b/i.exec(line)?.[1];
      draft = {
        id: line.split(/\s+/, 2)[1],
        announced: length ? Number(length) : undefined,
        lines: [],
      };
    } else if (/^(?:ORIGIN$|SQ {2,}SEQUENCE )/.test(line)) isSequence = true;
    else if (line === '//') isSequence = false;
    else if (isSequence) draft?.lines.push(line);
  }
  if (draft) yield draft;
}

/** Lines that a flat file has around its residues, and that come along when those are copied. */
export function isFlatFileMark(line: string): boolean {
  return /^(?:ORIGIN$|SQ {2,}SEQUENCE |\/\/$)/.test(line);
}

function draftOf(
  header: Line,
  lines: readonly Line[],
  isPir: boolean | undefined,
  warn: Warn,
): Draft {
  // PIR's second line is a title, even if it is blank, and its sequence ends in a star.
  const titled = lines.at(0)?.number === header.number + 1 ? lines[0].text : '';
  const isWrapped = /^[A-Z]+$/.test(titled) && titled.length >= (lines.at(1)?.text.length ?? 0) - 1;
  const looksLikePir =
    lines.length > 1 && !isWrapped && (lines.at(-1)?.text.endsWith('*') || /[^A-Z]/.test(titled));
  if (isPir ?? (PIR_HEADER.test(header.text) && looksLikePir)) {
    if (!isPir && /^[A-Z]+$/.test(titled)) {
      warn(
        `line ${header.number + 1} is read as a PIR title; if it is residues, add --input-format fasta`,
      );
    }
    const id = header.text.replace(/^>(?:\w\w;)?\s*/, '');
    return { id, description: titled, lines: lines.slice(titled ? 1 : 0).map(({ text }) => text) };
  }
  if (lines.length > 1) {
    lines.forEach((line, at) => {
      checkForTitle(line, (lines[at + 1] ?? lines[at - 1]).text, warn);
      checkForLostHeader(lines, at, warn);
    });
  }
  const title = header.text.slice(1).trim();
  // The PDB writes "4HHB_1|Chains A, C|…", whose first word is no name.
  const [id] = /^\w+(?=\|Chains? )|^\S*/.exec(title) ?? [''];
  return {
    id,
    description: title.slice(id.length).replace(/^[\s|]+/, ''),
    lines: lines.map(({ text }) => text),
  };
}

/** `isPir` is undefined to tell by each record. */
export function* fastaDrafts(
  text: string,
  isPir: boolean | undefined,
  warn: Warn,
): Generator<Draft> {
  let header: Line | undefined;
  let lines: Line[] = [];
  for (const line of contentLines(text, '#;')) {
    if (line.text.startsWith('>')) {
      if (header) yield draftOf(header, lines, isPir, warn);
      [header, lines] = [line, []];
    } else if (
      line.text.includes('>') &&
      !(header && PIR_HEADER.test(header.text) && lines.length === 0)
    ) {
      throw new InputError(
        `line ${line.number} has a ">" in its middle; a header needs its own line, so put a line break before it`,
      );
    } else if (!header) {
      throw new InputError(
        `there is text before the first ">"; start line ${line.number} with ">" if it is a header, or with ";"`,
      );
    } else if (!isFlatFileMark(line.text) && lines.length <= MAX_RECORD_CHARACTERS) {
      lines.push(line);
    }
  }
  if (header) yield draftOf(header, lines, isPir, warn);
}
