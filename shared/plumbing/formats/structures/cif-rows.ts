// Goes through a CIF file once, and hands over the rows of the categories that are asked for.

import { InputError } from '../../../errors.js';

/** Gives a field of the row by its name in small letters; empty if it is absent, unknown or inapplicable. */
export type CifRow = (field: string) => string;

/** A comment, a text field, a quoted value or a word. A quote ends only before white space. */
const TOKEN = /#.*|^;([^]*?)\n;|'(.*?)'(?=\s|$)|"(.*?)"(?=\s|$)|\S+/gm;
/** The format allows 2,048. Beyond this, unclosed quotes would take quadratic time. */
const LONGEST_LINE = 20_000;

function checkLines(text: string): void {
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    if (end - start > LONGEST_LINE && /['"][^]{20000}/.test(text.slice(start, end))) {
      throw new InputError('it has a line that is too long for mmCIF; check the file');
    }
  }
}

/** Only the first data block is read. */
export function readCifRows(
  text: string,
  readers: Partial<Record<string, (row: CifRow) => void>>,
): void {
  checkLines(text);
  let category = '';
  let fields = new Map<string, number>();
  let values: string[] = [];
  let isLoop = false;
  let isInHeading = false;
  let blocks = 0;
  const row: CifRow = (field) => values[fields.get(field) ?? -1] ?? '';
  const readerOf = (): ((row: CifRow) => void) | undefined =>
    Object.hasOwn(readers, category) ? readers[category] : undefined;
  let reader = readerOf();
  const endCategory = (): void => {
    if (isLoop && reader && values.length > 0) {
      throw new InputError(
        `its table ${category} stops in the middle of a row; check that the file is whole`,
      );
    }
    if (values.length > 0 && !isLoop) reader?.(row);
    [category, fields, values, isLoop, reader] = [
      '',
      new Map<string, number>(),
      [],
      false,
      undefined,
    ];
  };

  for (const [token, textField, single, double] of text.matchAll(TOKEN)) {
    const quoted = textField ?? single ?? double;
    if (quoted === undefined && token[0] === '#') continue;
    if (quoted === undefined && token[0] === '_') {
      const [name, field] = token.slice(1).toLowerCase().split('.', 2);
      if (!isInHeading && (isLoop || name !== category)) endCategory();
      category = name;
      reader = readerOf();
      fields.set(field, fields.size);
    } else if (quoted === undefined && token[4] === '_' && /^(?:loop|data)_/i.test(token)) {
      endCategory();
      isLoop = isInHeading = /^l/i.test(token);
      if (!isLoop && ++blocks > 1) return;
    } else {
      isInHeading = false;
      if (!reader) continue;
      values.push(quoted ?? (token === '.' || token === '?' ? '' : token));
      if (!isLoop || values.length < fields.size) continue;
      reader(row);
      values = [];
    }
  }
  endCategory();
}
