// A list of folds, as --among takes it: one on each line, or the `folds` of a result.

import { InputError, within } from '../../errors.js';
import type { Lattice } from '../../science/lattices/lattice.js';
import type { Conformation } from '../../science/model/conformation.js';
import { forEachContact } from '../../science/model/scorer.js';
import { quote } from '../../text.js';
import { contentLines } from './decode.js';
import { fromCsvLine } from './csv.js';
import { parseFold } from './read-fold.js';

interface Item {
  place: string;
  text: string;
  /** Only for a fold of a result. */
  lattice?: string;
}

/** Undefined unless the text is one result. */
function foldsOfResult(text: string, place: string): Item[] | undefined {
  if (!text.trimStart().startsWith('{')) return undefined;
  try {
    const result = JSON.parse(text) as { lattice?: string; folds?: { moves?: unknown }[] };
    const { lattice = '', folds = [result] } = result;
    return folds.map((fold) => ({ place, text: JSON.stringify(fold), lattice }));
  } catch {
    return undefined;
  }
}

function itemsIn(text: string): Item[] {
  const whole = foldsOfResult(text, '');
  if (whole) return whole;
  const lines = [...contentLines(text)];
  const cellsOf = (line: string): string[] =>
    line.includes('\t') ? line.split('\t') : fromCsvLine(line);
  const heading = lines.at(0)?.raw ?? '';
  const column = heading.includes('{')
    ? -1
    : cellsOf(heading).findIndex((cell) => /^(?:moves|fold)$/i.test(cell.trim()));
  return lines.slice(column < 0 ? 0 : 1).flatMap(({ text: line, raw, number }) => {
    const place = `line ${number}`;
    return column < 0
      ? (foldsOfResult(line, place) ?? { place, text: line })
      : { place, text: cellsOf(raw)[column] ?? '' };
  });
}

/** Checks that every fold is valid, and that all have one length. `isRelative` says that move strings are turns. */
export function parseFoldList(text: string, lattice: Lattice, isRelative: boolean): Conformation[] {
  let bonds: number | undefined;
  const folds = itemsIn(text).map(({ place, text: fold, lattice: own }) =>
    within(place, () => {
      if (own && own !== lattice.name) {
        throw new InputError(
          `the folds are on the lattice ${quote(String(own))}, not ${lattice.name}; give that as --lattice`,
        );
      }
      const conformation = parseFold(fold, isRelative).conformationOn(lattice);
      if (conformation.length !== (bonds ??= conformation.length)) {
        throw new InputError(
          `it has ${conformation.length} moves, and the first fold has ${bonds}; list folds of one length, each on a line of its own`,
        );
      }
      forEachContact({ lattice, kinds: new Uint8Array(bonds + 1) }, conformation, () => undefined);
      return conformation;
    }),
  );
  if (folds.length > 0) return folds;
  throw new InputError('it lists no fold; give one move string on each line');
}
