import { printable } from '../../text.js';

export type Cell = string | number | boolean | undefined;

/**
 * A spreadsheet would run text that starts like this, so it gets one more apostrophe. Where the
 * separator is a semicolon, a cell starts after each of those.
 */
const FORMULA = /(?<=^|;)(?='*[\s"]*[=+\-@＝＋－＠])/g;
const GUARD = new RegExp(`${FORMULA.source}'`, 'g');

export function csvField(cell: Cell): string {
  if (typeof cell !== 'string') return cell === undefined ? '' : String(cell);
  if (/^\w*$/.test(cell)) return cell;
  const text = printable(cell).replace(FORMULA, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(csvField).join(',')}\n`).join('');
}

/** The cells of a line that `toCsv` wrote. */
export function fromCsvLine(line: string): string[] {
  return Array.from(line.matchAll(/(?<=^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g), ([, quoted, plain]) => {
    const text = plain ?? quoted.replaceAll('""', '"');
    return text.replace(GUARD, '');
  });
}
