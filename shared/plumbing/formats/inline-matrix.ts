// A matrix as one word of a command line: its letters, then its lower triangle row by row, as in
// HP:-1,0,0. This lets a replay command carry a matrix that is in no file.

import { InputError } from '../../errors.js';
import {
  contactEnergy,
  type EnergyModel,
  fromMillionths,
} from '../../science/model/energy-model.js';
import { parseDecimal, plural } from '../../text.js';
import { matrixModel, UNNAMED_MATRIX } from './matrix.js';

/** Starts the name of a file whose path was too long to keep. */
export const SHORTENED_PATH = '…';

/** What --energy must be to give this model. */
export function energyArgument(model: EnergyModel): string {
  const { name, alphabet } = model;
  if (name !== '' && name !== UNNAMED_MATRIX && !name.startsWith(SHORTENED_PATH)) return name;
  const triangle = Array.from(alphabet).flatMap((_, row) =>
    Array.from({ length: row + 1 }, (_, column) =>
      fromMillionths(contactEnergy(model, row, column)),
    ),
  );
  return `${alphabet}:${triangle.join(',')}`;
}

/** Undefined if the text does not look like one. */
export function parseInlineMatrix(text: string): EnergyModel | undefined {
  const [, alphabet, list] = /^([A-Z]{1,26}):([-+\d.,e]+)$/.exec(text) ?? [];
  if (!alphabet) return undefined;
  const values = list.split(',').map(parseDecimal);
  const before = (row: number): number => (row * (row + 1)) / 2;
  if (values.length !== before(alphabet.length) || values.includes(NaN)) {
    throw new InputError(
      `a matrix of ${plural(alphabet.length, 'letter')} needs the ${plural(before(alphabet.length), 'number')} ` +
        'of its lower triangle, as in HP:-1,0,0',
    );
  }
  return matrixModel({
    alphabet,
    rows: Array.from(alphabet, (_, row) => values.slice(before(row), before(row + 1))),
  });
}
