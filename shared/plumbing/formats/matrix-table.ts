// Finds the labels and cells of a matrix among titles, notes and whatever separates them.

import { InputError } from '../../errors.js';
import { oneLetterCode } from '../../science/model/residues.js';
import { contentLines, type Line } from './decode.js';

export interface Row {
  label?: string;
  cells: string[];
  line: number;
  /** The empty cells before, among and after the values, where the file shows them. */
  blanks?: { before: number; among: number; after: number };
}

export interface Table {
  alphabet: string;
  rows: Row[];
}

/** Hyphen, minus and dashes, the soft hyphen, and the en dash of Windows-1252 after a trip through Latin-1. */
export const MINUS_SIGNS = /[\u2010-\u2015\u2212\ufe63\uff0d\u00ad\u0096]/g;
/** What tables print in the half that they leave out. */
const BLANK = /^(?:-*|\.|NA|NaN)$/i;

export function labelOf(word: string): string | undefined {
  return /^[a-z]$/i.test(word) ? word.toUpperCase() : oneLetterCode(word);
}

function split(text: string, commaSeparates: boolean): string[] {
  const cell = commaSeparates ? /"[^"]*"|[^\s;|,"]+/g : /"[^"]*"|[^\s;|"]+/g;
  return (text.replace(MINUS_SIGNS, '-').match(cell) ?? [])
    .map((word) => word.replaceAll('"', '').trim())
    .filter((word) => !BLANK.test(word))
    .map((word) => word.replace(/^\(-?([.,]?\d[^()]*)\)$/, '-$1'));
}

function blanksOf(raw: string, commaSeparates: boolean, hasLabel: boolean): Row['blanks'] {
  const line = raw
    .replace(MINUS_SIGNS, '-')
    .replace(/"[^"]*"/g, (quoted) => quoted.replace(/[,;|\t ]/g, '_'));
  const delimiter = [';', '|', '\t', ...(commaSeparates ? [','] : [])].find((mark) =>
    line.includes(mark),
  );
  const cells = delimiter ? line.split(delimiter) : line.trim().split(/\s+/);
  const marks = cells
    .map((cell) => (BLANK.test(cell.replaceAll('"', '').trim()) ? '_' : 'x'))
    .join('');
  const [, before = '', values = '', after = ''] =
    /^(_*)(.*x)?(_*)$/.exec(hasLabel ? marks.replace(/^_*x/, '') : marks) ?? [];
  return { before: before.length, among: values.replaceAll('x', '').length, after: after.length };
}

const isNumeric = (word: string): boolean => /^[+-]?[.,]?\d[\d.,e+-]*$/i.test(word);

/** The values and label of a line, without any note after them. The label may come last. */
function cellsOf(words: readonly string[]): { label?: string; cells: string[] } {
  const label = labelOf(words[0] ?? '');
  const values = words.slice(label ? 1 : 0);
  const firstWord = values.findIndex((word) => /^[*\p{L}]/u.test(word) && !/\d/.test(word));
  const cells = firstWord > 0 ? values.slice(0, firstWord) : values;
  return { label: label ?? labelOf(values[cells.length] ?? ''), cells };
}

/** A row is a label, if rows have them, and then mostly numbers. */
function isRow({ text }: Line): boolean {
  const words = split(text, true);
  const { label, cells } = cellsOf(words);
  const numbers = cells.filter(isNumeric).length;
  return (
    (label !== undefined || isNumeric(cells[0] ?? '')) && numbers > 0 && 2 * numbers >= cells.length
  );
}

/** The words after the last label of a header, such as "*" or "notes", each of which may head a column. */
function extraColumns(header: string): string[] {
  const words = split(header, true);
  return words.filter(labelOf).length > 1 ? words.slice(words.findLastIndex(labelOf) + 1) : [];
}

/** The labels that end a line, after any corner cell; or LatPack's alphabet in one word. */
function columnLabels(header: string, rowLabels: readonly string[]): string {
  const all = split(header, true);
  const words = all.slice(0, all.length - extraColumns(header).length);
  if (rowLabels.length === 0 && words.length === 1 && /^[a-z]+$/i.test(words[0])) {
    return words[0].toUpperCase();
  }
  const labels = words.slice(words.findLastIndex((word) => !labelOf(word)) + 1).map(labelOf);
  const hasLetterInCorner = rowLabels.length > 0 && labels.length === rowLabels.length + 1;
  const isCorner =
    hasLetterInCorner && labels.slice(1).every((label) => rowLabels.includes(label ?? ''));
  const isOneMissingRow = /^[^X]$/.test(labels[0] ?? '') && !labels.slice(1).includes(labels[0]);
  return labels.slice(isCorner && !isOneMissingRow ? 1 : 0).join('');
}

export function readTable(text: string): Table {
  const lines = [...contentLines(text)].filter((line) => split(line.text, true).length > 0);
  const first = lines.findIndex(isRow);
  if (first < 0) {
    throw new InputError(
      'it has no rows of numbers; give a line of residue labels, then a row for each',
    );
  }
  const header = lines[first - 1]?.text ?? '';
  // A line between two rows is a row, however badly typed.
  const body = lines.slice(first, lines.findLastIndex(isRow) + 1);
  const commaSeparates =
    !body.some((line) => /[\t;]/.test(line.text)) &&
    (/^"?[a-z]+"?\s*,/i.test(body[0].text) ||
      (!/^"?[a-z]/i.test(body[0].text) && header.includes(',')));
  const rows = body.map((line): Row => {
    if (/(?:^|[\s;,|"])- [.,]?\d/.test(line.text.replace(MINUS_SIGNS, '-'))) {
      throw new InputError(
        `line ${line.number} has a dash that may be a minus or an empty cell; join it to its number, or remove it`,
      );
    }
    const words = split(line.text, commaSeparates);
    return {
      ...cellsOf(words),
      line: line.number,
      blanks: blanksOf(line.raw, commaSeparates, labelOf(words[0] ?? '') !== undefined),
    };
  });

  const rowLabels = rows.flatMap(({ label }) => label ?? []);
  const columns = columnLabels(header, rowLabels);
  const extras = extraColumns(header).length;
  if (columns.length > 1 && extras > 0) {
    // A row for "*" has no label that is a residue, and so can only be told by its place.
    const own = rowLabels.length === 0 ? rows.slice(0, columns.length) : rows;
    const trimmed = (row: Row): Row =>
      row.cells.length > columns.length + extras
        ? row
        : { ...row, cells: row.cells.slice(0, columns.length) };
    return { alphabet: columns, rows: own.map(trimmed) };
  }
  if (columns.length > 1) return { alphabet: columns, rows };
  // Labels above the rows that are not a header mean that the header or a row was not understood.
  const isHeaderless = lines.slice(0, first).every((line) => {
    const words = split(line.text, true);
    return 2 * words.filter(labelOf).length <= words.length;
  });
  if (rowLabels.length === rows.length && isHeaderless) {
    return { alphabet: rowLabels.join(''), rows };
  }
  throw new InputError(
    `the residue labels above line ${rows[0].line} are missing or unknown; ` +
      'label the columns with one- or three-letter codes, and give a triangle its diagonal',
  );
}
