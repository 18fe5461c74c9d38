// Reads contact energies: a table in full or as a triangle, an AAindex entry, or a list of pairs.

import { InputError, within } from '../../errors.js';
import {
  type EnergyModel,
  fromMillionths,
  MAX_CONTACT_ENERGY,
  toMillionths,
} from '../../science/model/energy-model.js';
import { parseDecimal, plural, quote } from '../../text.js';
import { readAaindex, readJsonPairs, readTextPairs } from './matrix-lists.js';
import { readTable, type Row, type Table } from './matrix-table.js';

/** Contact energies by residue: `rows[i][j]` is that of `alphabet[i]` with `alphabet[j]`. */
export interface Matrix {
  alphabet: string;
  rows: number[][];
}

export const UNNAMED_MATRIX = 'custom';
const MAX_CHARACTERS = 200_000;

/** The first column and the number of entries in a row, for each way to write a matrix. */
const SHAPES: ((row: number, size: number) => { from: number; count: number })[] = [
  (_, size) => ({ from: 0, count: size }),
  (row) => ({ from: 0, count: row + 1 }),
  (row, size) => ({ from: row, count: size - row }),
];

function parseEnergy(cell: string): number {
  const energy = parseDecimal(cell.replace(',', '.'));
  if (Number.isNaN(energy)) throw new InputError(`${quote(cell)} is not a number; correct it`);
  if (Math.abs(energy) > MAX_CONTACT_ENERGY) {
    throw new InputError(`${quote(cell)} is beyond ±${MAX_CONTACT_ENERGY}; rescale the matrix`);
  }
  // The tolerance lets binary noise such as 0.30000000000000004 through.
  if (Math.abs(fromMillionths(toMillionths(energy)) - energy) > 1e-10) {
    throw new InputError(`${quote(cell)} has more than 6 decimals; round the matrix to 6`);
  }
  return toMillionths(energy);
}

function checkDecimalMarks(rows: readonly Row[]): void {
  const [comma, point] = [',', '.'].map((mark) =>
    rows.find(({ cells }) => cells.some((cell) => cell.includes(mark))),
  );
  if (!comma || !point) return;
  throw new InputError(
    `line ${comma.line} has a comma in a number and line ${point.line} a point; use one decimal mark`,
  );
}

/** The rows in the order of the alphabet. */
function orderRows(alphabet: string, rows: readonly Row[]): Row[] {
  if (rows.length !== alphabet.length) {
    throw new InputError(
      `there are ${alphabet.length} column labels (${alphabet}) but ${plural(rows.length, 'row')}; ` +
        'give one row for each',
    );
  }
  if (rows.every(({ label }) => label === undefined)) return [...rows];
  return Array.from(alphabet, (letter) => {
    const row = rows.find(({ label }) => label === letter);
    if (!row) throw new InputError(`no row is labelled ${letter}; label rows as the columns are`);
    return row;
  });
}

/** Empty cells are passed over, so they must be just those that the shape leaves out. */
function checkBlanks(rows: readonly Row[], shape: (typeof SHAPES)[number]): void {
  const size = rows.length;
  if (shape === SHAPES[0]) return;
  const indent = Math.min(...rows.map(({ blanks }) => blanks?.before ?? 0));
  const padding = rows[shape === SHAPES[1] ? size - 1 : 0].blanks;
  // Tabs that only line the columns up are in the full row too.
  if (!padding || padding.among > 0) return;
  rows.forEach(({ blanks = padding, line }, row) => {
    const isFlush = blanks.before === indent && blanks.after <= padding.after;
    if (blanks.among === 0 && (blanks.before - indent === shape(row, size).from || isFlush)) return;
    throw new InputError(
      `line ${line} has an empty cell where a value belongs; fill it in, with 0 if the pair does not count`,
    );
  });
}

/** A triangle whose other half is filled with zeros loses those. */
function withoutPadding(rows: readonly Row[]): readonly Row[] {
  if (rows.some(({ cells }) => cells.length !== rows.length)) return rows;
  for (const shape of SHAPES.slice(1)) {
    const parts = rows.map((row, at) => {
      const { from, count } = shape(at, rows.length);
      const cells = [...row.cells];
      return { row: { line: row.line, cells: cells.splice(from, count) }, rest: cells };
    });
    if (
      parts.every(({ rest }) => rest.every((cell) => parseDecimal(cell.replace(',', '.')) === 0))
    ) {
      return parts.map(({ row }) => row);
    }
  }
  return rows;
}

function fromTable(table: Table, name: string): EnergyModel {
  const { alphabet } = table;
  const size = alphabet.length;
  const repeated = [...alphabet].find((letter, at) => alphabet.indexOf(letter) !== at);
  if (repeated) throw new InputError(`the label ${repeated} appears twice; remove or rename one`);
  const ordered = orderRows(alphabet, table.rows);
  // Of two kinds, one zero is as likely a slip as padding.
  const rows = size > 2 ? withoutPadding(ordered) : ordered;
  checkDecimalMarks(rows);

  const fits = SHAPES.map(
    (shape) => rows.filter(({ cells }, row) => cells.length === shape(row, size).count).length,
  );
  const shape = SHAPES[fits.indexOf(Math.max(...fits))];
  checkBlanks(rows, shape);
  const contacts = new Array<number>(size * size);
  rows.forEach(({ cells, line, blanks }, row) =>
    within(`line ${line}`, () => {
      const { from, count } = shape(row, size);
      if (cells.length < count && blanks && blanks.among + blanks.before > 0) {
        throw new InputError(
          `row ${alphabet[row]} has an empty cell; fill it in, with 0 if the pair does not count`,
        );
      }
      if (cells.length !== count) {
        throw new InputError(
          `the matrix is ragged: row ${alphabet[row]} has ${plural(cells.length, 'value')}, not ` +
            `${count}; give full rows, or a triangle with its diagonal, and quote decimal commas in CSV`,
        );
      }
      cells.map(parseEnergy).forEach((energy, at) => {
        const column = from + at;
        const cell = row * size + column;
        if (cell in contacts && contacts[cell] !== energy) {
          const [a, b] = [alphabet[row], alphabet[column]];
          throw new InputError(
            `the matrix is not symmetric: ${a}–${b} is ${fromMillionths(energy)} but ${b}–${a} is ` +
              `${fromMillionths(contacts[cell])}; make them equal, or give one triangle only`,
          );
        }
        contacts[cell] = contacts[column * size + row] = energy;
      });
    }),
  );
  return { name, alphabet, contacts };
}

function fromJson(text: string, name: string, warn: (message: string) => void): EnergyModel {
  let json: { matrix?: Matrix; alphabet?: string };
  try {
    // Python prints its dictionaries with single quotes.
    json = JSON.parse(text.replaceAll("'", '"')) as typeof json;
  } catch {
    throw new InputError('it starts like JSON but is not; check its brackets and commas');
  }
  const matrix = json.matrix ?? (json.alphabet === undefined ? undefined : (json as Matrix));
  return matrix ? matrixModel(matrix, name) : fromTable(readJsonPairs(json, warn), name);
}

export function parseMatrix(
  text: string,
  name: string,
  warn: (message: string) => void = () => undefined,
): EnergyModel {
  if (text.length > MAX_CHARACTERS) {
    throw new InputError('it is too long for a matrix; check the file');
  }
  if (/^\s*(?:\{|\[\s*[[{])/.test(text)) return fromJson(text, name, warn);
  return fromTable(readAaindex(text) ?? readTextPairs(text, warn) ?? readTable(text), name);
}

/** A matrix that came as an object, from JSON or a program, and gets the checks that a file gets. */
export function matrixModel(matrix: Matrix, name = UNNAMED_MATRIX): EnergyModel {
  const { alphabet, rows } = matrix as Partial<Record<keyof Matrix, unknown>>;
  const isRow = (row: unknown): row is number[] => Array.isArray(row) && row.every(Number.isFinite);
  if (
    typeof alphabet !== 'string' ||
    !/^[A-Z]+$/.test(alphabet) ||
    !Array.isArray(rows) ||
    !rows.every(isRow)
  ) {
    throw new InputError('a matrix must look like { alphabet: "HP", rows: [[-1, 0], [0, 0]] }');
  }
  const cells = rows.map((row, index) => ({ cells: row.map(String), line: index + 1 }));
  return within('the matrix', () => fromTable({ alphabet, rows: cells }, name));
}
