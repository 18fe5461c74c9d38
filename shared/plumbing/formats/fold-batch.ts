// Several folds in one file, as `score` takes them.

import { CsvError, parse } from 'csv-parse/sync';
import { InputError, within } from '../../errors.js';
import { contentLines, type Line } from './decode.js';
import { type GivenFold, parseFold } from './read-fold.js';

export interface PlacedFold extends GivenFold {
  /** For messages; empty for a file of one fold. */
  place: string;
}

const COLUMNS = {
  moves: /^(?:moves|fold|conformation)$/i,
  sequence: /^seq(?:uence)?$/i,
  id: /^(?:id|name)$/i,
  description: /^description$/i,
  lattice: /^lattice$/i,
  energyModel: /^energy_?model$/i,
};

function rowsOf(text: string, delimiter: string): string[][] {
  try {
    return parse(text, { delimiter, relax_quotes: true, relax_column_count: true, trim: true });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError('a quotation mark is never closed; check the table');
  }
}

/** Undefined unless the first line heads a column of moves. In an "amino,fold" table, all rows are one fold. */
function foldsOfTable(lines: readonly Line[], isRelative: boolean): PlacedFold[] | undefined {
  const delimiter = /[\t,;]/.exec(lines[0].raw)?.[0] ?? ',';
  const heading = lines[0].raw.split(delimiter).map((cell) => cell.replaceAll('"', '').trim());
  if (!heading.some((cell) => COLUMNS.moves.test(cell)) || /amino.*fold/i.test(lines[0].raw)) {
    return undefined;
  }
  const hasMoves = heading.some((cell) => /^moves$/i.test(cell));
  const columns = hasMoves ? { ...COLUMNS, moves: /^moves$/i } : COLUMNS;
  const rows = rowsOf(lines.map(({ raw }) => raw).join('\n'), delimiter).slice(1);
  return rows.map((cells, at) => {
    const { moves = '', ...said }: Partial<Record<keyof typeof COLUMNS, string>> =
      Object.fromEntries(
        Object.entries(columns).flatMap(([field, pattern]) => {
          const cell = cells[heading.findIndex((name) => pattern.test(name))];
          return cell ? [[field, cell]] : [];
        }),
      );
    const place = `row ${at + 1}`;
    return { ...within(place, () => parseFold(moves, isRelative)), ...said, place };
  });
}

/**
 * JSON lines, a table with a column of moves, or one fold in any form. Bare lines of moves are a list
 * only if the first has `lettersOfAFold` letters, since one long fold may be wrapped.
 */
export function parseFolds(
  text: string,
  isRelative: boolean,
  lettersOfAFold: number,
): PlacedFold[] {
  const lines = [...contentLines(text)];
  const eachLine = (): PlacedFold[] =>
    lines.map(({ text: line, number }) => {
      const place = `line ${number}`;
      return { ...within(place, () => parseFold(line, isRelative)), place };
    });
  if (lines.length > 1) {
    if (/^\{.*\}$/.test(lines[0].text)) return eachLine();
    const table = foldsOfTable(lines, isRelative);
    if (table) return table;
    const isBare = lines.every((line) => /^[A-Za-z]+$/.test(line.text));
    if (isBare && lines[0].text.length === lettersOfAFold) return eachLine();
  }
  return [{ ...parseFold(text, isRelative), place: '' }];
}
