import { printable } from '../../text.js';

export type Cell = string | number | undefined;

/** A spreadsheet would run text that starts like this, so it gets one more apostrophe. */
const FORMULA = /^'*\s*[=+\-@＝＋－＠]/;

function csvField(cell: Cell): string {
  if (typeof cell !== 'string') return cell === undefined ? '' : String(cell);
  const text = printable(cell).replace(FORMULA, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(csvField).join(',')}\n`).join('');
}

/** The cells of a line that `toCsv` wrote. */
export function fromCsvLine(line: string): string[] {
  return Array.from(line.matchAll(/(?<=^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g), ([, quoted, plain]) => {
    const text = plain ?? quoted.replaceAll('""', '"');
    return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
  });
}
