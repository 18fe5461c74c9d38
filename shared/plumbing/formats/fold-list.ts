// A list of folds, as --among takes it: one on each line, or the `folds` of a result.

import { InputError, within } from '../../errors.js';
import type { Lattice } from '../../science/lattices/lattice.js';
import type { Conformation } from '../../science/model/conformation.js';
import { forEachContact } from '../../science/model/scorer.js';
import { contentLines } from './decode.js';
import { fromCsvLine } from './csv.js';
import { parseFold } from './read-fold.js';

interface Item {
  place: string;
  text: string;
}

/** Undefined unless the text is one result with a list of folds. */
function foldsOfResult(text: string): string[] | undefined {
  if (!text.trimStart().startsWith('{')) return undefined;
  try {
    const { folds } = JSON.parse(text) as { folds?: { moves?: unknown }[] };
    return folds?.map(({ moves }) => String(moves)) ?? [text];
  } catch {
    return undefined;
  }
}

function itemsIn(text: string): Item[] {
  const whole = foldsOfResult(text);
  if (whole) return whole.map((fold, at) => ({ place: `fold ${at + 1}`, text: fold }));
  const lines = [...contentLines(text)];
  const cellsOf = (line: string): string[] =>
    line.includes('\t') ? line.split('\t') : fromCsvLine(line);
  const column = cellsOf(lines.at(0)?.raw ?? '').findIndex((cell) =>
    /^(?:moves|fold)$/i.test(cell.trim()),
  );
  return lines.slice(column < 0 ? 0 : 1).flatMap(({ text: line, raw, number }) => {
    const folds = column < 0 ? (foldsOfResult(line) ?? [line]) : [cellsOf(raw)[column] ?? ''];
    return folds.map((fold) => ({ place: `line ${number}`, text: fold }));
  });
}

/** Checks that every fold is valid, and that all have one length. `isRelative` says that move strings are turns. */
export function parseFoldList(text: string, lattice: Lattice, isRelative: boolean): Conformation[] {
  let bonds: number | undefined;
  const folds = itemsIn(text).map(({ place, text: fold }) =>
    within(place, () => {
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
