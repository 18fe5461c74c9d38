// Reads a table of contact energies, in full or as a triangle, or a LatPack energy file.

import { InputError, within } from '../../errors.js';
import {
  type EnergyModel,
  fromMillionths,
  MAX_CONTACT_ENERGY,
  toMillionths,
} from '../../science/model/energy-model.js';
import { parseDecimal, plural, quote } from '../../text.js';
import { readTable, type Row, type Table } from './matrix-table.js';

/** Contact energies by residue: `rows[i][j]` is that of `alphabet[i]` with `alphabet[j]`. */
export interface Matrix {
  alphabet: string;
  rows: number[][];
}

export const UNNAMED_MATRIX = 'custom';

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

function fromTable(table: Table, name: string): EnergyModel {
  const { alphabet } = table;
  const size = alphabet.length;
  const repeated = [...alphabet].find((letter, at) => alphabet.indexOf(letter) !== at);
  if (repeated) throw new InputError(`the label ${repeated} appears twice; remove or rename one`);
  const rows = orderRows(alphabet, table.rows);
  checkDecimalMarks(rows);

  const fits = SHAPES.map(
    (shape) => rows.filter(({ cells }, row) => cells.length === shape(row, size).count).length,
  );
  const shape = SHAPES[fits.indexOf(Math.max(...fits))];
  const contacts = new Array<number>(size * size);
  rows.forEach(({ cells, line }, row) =>
    within(`line ${line}`, () => {
      const { from, count } = shape(row, size);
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

export function parseMatrix(text: string, name: string): EnergyModel {
  return fromTable(readTable(text), name);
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
