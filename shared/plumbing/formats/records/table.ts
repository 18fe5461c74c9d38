// A table with a column of sequences: any delimiter, with or without a header.

import { createRequire } from 'node:module';
import type * as CsvParse from 'csv-parse/sync';
import { InputError } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { parseDecimal, quote } from '../../../text.js';
import type { Line } from '../decode.js';
import { type Draft, MAX_RECORD_CHARACTERS, tooManyRecords, type Warn } from './record.js';
import { isBinary, isThreeLetterCodes, residuesIfAny } from './residue-lines.js';
import { alignmentError } from './unfoldable.js';

const DELIMITERS = ['\t', ',', ';', '|'];
/** The rows from which the shape of the table is told. */
const SAMPLE = 50;
/** Fewer capitals in a cell are more likely a name, such as a gene's. */
const SHORTEST_RIVAL = { asName: 9, other: 6 };
const MOST_TITLE_LINES = 5;
const HEADINGS = {
  sequence:
    /^(?:(?:hp|aa|protein|peptide|amino.?acid)?[ _.-]?(?:sequences?|seqs?|string)|peptides?|residues|hp|aa)$/i,
  id: /^(?:(?:\w+[ _.-])?(?:id|name)|identifier|accession|entry|label|instance|protein|design|header|pdb|chain)$/i,
  description: /^(?:description|comments?|notes?|title)$/i,
  fold: /^(?:moves|fold|conformation)$/i,
};

/** HP and AA in capitals are sequences. */
function isSequenceHeading(cell: string): boolean {
  return (
    /[a-z]|^SEQ|^RESIDUES/.test(cell) && HEADINGS.sequence.test(cell.replaceAll('"', '').trim())
  );
}

function rowsOf(lines: readonly Line[], delimiter: string): string[][] {
  if (delimiter === ' ') return lines.map(({ text }) => text.split(/\s+/));
  // Loaded here, because most input is no table and every command would wait for the parser.
  const { CsvError, parse } = createRequire(import.meta.url)('csv-parse/sync') as typeof CsvParse;
  const options = {
    delimiter,
    relax_quotes: true,
    relax_column_count: true,
    record_delimiter: '\n',
  };
  try {
    const rows = parse(lines.map(({ raw }) => raw).join('\n'), options);
    return rows
      .map((cells) => cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')))
      .filter(isContent);
  } catch (error) {
    if (error instanceof CsvError) {
      throw new InputError('a quotation mark is never closed; check the table');
    }
    throw error;
  }
}

/** Not a spreadsheet's empty row, nor the rule under a Markdown table's header. */
function isContent(cells: readonly string[]): boolean {
  return !cells.every((cell) => /^:?-*:?$/.test(cell));
}

/** The residues in a cell, or 0. Numbers and words in small letters are more likely something else. */
function worthOf(cell = ''): number {
  const isNumber = !Number.isNaN(parseDecimal(cell)) && !(isBinary([cell]) && cell.length > 3);
  const residues =
    isNumber || cell.length > MAX_RECORD_CHARACTERS ? '' : (residuesIfAny([cell]) ?? '');
  if (residues.length < LIMITS.minResidues) return 0;
  if (/^[A-Za-z]+_?\d+$/.test(cell)) return 1;
  const isWord = /[a-z]/.test(cell) && !/[()-]/.test(cell) && /[A-Z\s]|[bjouz]/.test(cell);
  return isWord && !isThreeLetterCodes(cell) ? 0.5 : residues.length;
}

interface Layout {
  hasHeader: boolean;
  /** Columns, or −1. */
  sequence: number;
  id: number;
  description: number;
}

function layoutOf(rows: readonly string[][], warn: Warn): Layout | undefined {
  const [first] = rows;
  const headed = (kind: keyof typeof HEADINGS): number =>
    first.findIndex((cell) => HEADINGS[kind].test(cell));
  const body = rows.length > 1 ? rows.slice(1, SAMPLE) : rows;
  const worths = first.map((_, column) => {
    const cells = rows.slice(0, SAMPLE).map((row) => worthOf(row[column]));
    return 2 * cells.filter(Boolean).length >= cells.length
      ? cells.reduce((sum, worth) => sum + worth) / cells.length
      : 0;
  });
  const isNamed = first.some(isSequenceHeading);
  const named = isNamed
    ? first.map((cell, column) => (HEADINGS.sequence.test(cell) ? worths[column] + 1 : 0))
    : worths;
  const sequence = named.indexOf(Math.max(...named));
  if (!isNamed && !(worths[sequence] >= 1)) return undefined;
  const isChosen = first.every(
    (cell, column) => /^sequence$/i.test(cell) === (column === sequence),
  );
  const isShortRival = (column: number): boolean =>
    !isChosen &&
    column !== headed('description') &&
    body.every((row) => !/[a-z]/.test(row[column] ?? '')) &&
    body.some(
      (row) => worthOf(row[column]) >= SHORTEST_RIVAL[column === headed('id') ? 'asName' : 'other'],
    );
  const rival = named.findIndex(
    (worth, column) =>
      column !== sequence && (worth >= Math.max(4, named[sequence] / 2) || isShortRival(column)),
  );
  if (rival >= 0) {
    warn(
      `columns ${sequence + 1} and ${rival + 1} both look like sequences, and ${sequence + 1} is read; to choose, head just one "sequence"`,
    );
  }
  const isWord =
    rows.length > 1 && /[a-z]/.test(first[sequence]) && !/[a-z]/.test(rows[1][sequence] ?? '');
  const isHeaded = headed('id') >= 0;
  const isSurelyHeader =
    isNamed ||
    (rows.length > 1 &&
      (worthOf(first[sequence]) < 1 ||
        (isHeaded && (isWord || HEADINGS.sequence.test(first[sequence])))));
  const hasHeader = isSurelyHeader || isWord || (isHeaded && rows.length > 1);
  if (hasHeader && !isSurelyHeader) {
    warn(
      `${quote(first[sequence], 30)} is read as a heading; if it is a sequence, put a header above it`,
    );
  }
  // An energy or a length after the sequence is no name.
  const isName = (column: number): boolean =>
    column !== sequence &&
    body.every((row) => row[column]) &&
    (column < sequence || body.some((row) => Number.isNaN(parseDecimal(row[column]))));
  const candidates = [...first.keys()].filter(isName);
  const worded = candidates.find((column) =>
    body.some((row) => Number.isNaN(parseDecimal(row[column]))),
  );
  const id =
    hasHeader && headed('id') >= 0 && headed('id') !== sequence
      ? headed('id')
      : (worded ?? candidates.at(0) ?? -1);
  return { hasHeader, sequence, id, description: hasHeader ? headed('description') : -1 };
}

/** Those that part every line of the sample, best first. Spaces come last. */
function delimitersOf(lines: readonly Line[]): string[] {
  const sample = lines.slice(0, SAMPLE);
  const named = DELIMITERS.find(
    (mark) => sample[0].raw.includes(mark) && sample[0].raw.split(mark).some(isSequenceHeading),
  );
  if (named) return [named];
  const parting = [...DELIMITERS, ' '].filter((mark) =>
    sample.every(({ raw }) => raw.includes(mark)),
  );
  const counts = (mark: string): number =>
    new Set(sample.map(({ raw }) => raw.replace(/"[^"]*"/g, '').split(mark).length)).size;
  return parting.sort(
    (a, b) => Number(a === ' ' || counts(a) > 1) - Number(b === ' ' || counts(b) > 1),
  );
}

function refuseInterleaved(lines: readonly Line[], ids: readonly string[]): void {
  const blockLength = lines.findIndex(
    (line, at) => at > 0 && line.number > lines[at - 1].number + 1,
  );
  if (blockLength > 0 && ids[0] && ids[0] === ids[blockLength]) {
    throw alignmentError('an interleaved');
  }
}

/** Undefined if the lines are no such table. */
export function tableDrafts(given: readonly Line[], warn: Warn): Draft[] | undefined {
  const headerAt = given
    .slice(0, MOST_TITLE_LINES + 1)
    .findIndex(({ text }) => /[\t,;|]/.test(text) && text.split(/[\t,;|]/).some(isSequenceHeading));
  // The second is Excel's way to name the delimiter.
  const lines = given.slice(Math.max(headerAt, Number(/^sep=.$/.test(given[0].text))));
  if (lines.length === 0) return undefined;
  const isOneColumn = lines.length > 1 && isSequenceHeading(lines[0].text);
  for (const delimiter of isOneColumn ? ['\t'] : delimitersOf(lines)) {
    const rows = rowsOf(lines, delimiter);
    if (rows.length > LIMITS.maxRecords + 1) throw tooManyRecords();
    const isList =
      rows.length === 1 && rows[0].length > 2 && rows[0].every((cell) => worthOf(cell) > 1);
    if (isList && delimiter !== ' ') return rows[0].map((cell) => ({ id: '', lines: [cell] }));
    const layout =
      rows.length > 0 &&
      (rows[0].length > 1 || isOneColumn) &&
      rows[0].length < 1000 &&
      layoutOf(rows, warn);
    if (!layout) continue;
    const { hasHeader, sequence, id, description } = layout;
    const body = rows.slice(Number(hasHeader));
    refuseInterleaved(
      lines,
      body.map((cells) => cells[id]),
    );
    // With spaces for a delimiter, a name of two words would shift a word into the sequence's place.
    const shifted =
      delimiter === ' ' &&
      body.find(
        (cells) =>
          cells.length !== body[0].length &&
          cells.some((cell) => worthOf(cell) > worthOf(cells[sequence])),
      );
    if (shifted) {
      throw new InputError(
        `the row ${quote(shifted.join(' '), 30)} has its sequence in another column; part the columns with tabs or commas`,
      );
    }
    const hasUnreadFold = hasHeader && rows[0].some((cell) => HEADINGS.fold.test(cell));
    return body.map((cells) => ({
      hasUnreadFold,
      id: cells[id] ?? '',
      description: cells[description],
      lines: cells[sequence] ? [cells[sequence]] : [],
    }));
  }
  return undefined;
}
