import { printable } from '../../shared/text.js';

type Rows = readonly (readonly string[])[];

/** The first `textColumns` are aligned left, the others right. */
function padded(rows: Rows, textColumns: number): string[][] {
  const safe = rows.map((row) => row.map(printable));
  const widths = safe[0].map((_, column) =>
    safe.reduce((most, row) => Math.max(most, row[column].length), 3),
  );
  return safe.map((row) =>
    row.map((cell, column) =>
      column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]),
    ),
  );
}

export function textTable(rows: Rows, textColumns = 1): string {
  return padded(rows, textColumns)
    .map((row) => `${row.join('  ').trimEnd()}\n`)
    .join('');
}

export function markdownTable(rows: Rows, textColumns = 1): string {
  const [headings, ...body] = padded(
    rows.map((row) => row.map((cell) => cell.replaceAll('|', '\\|'))),
    textColumns,
  );
  const rule = headings.map(({ length }, column) =>
    (column < textColumns ? '' : ':').padStart(length, '-'),
  );
  return [headings, rule, ...body].map((row) => `| ${row.join(' | ')} |\n`).join('');
}
