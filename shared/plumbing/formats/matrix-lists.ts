// Matrices that are no table: AAindex entries, and lists of pairs as text or JSON.

import { InputError } from '../../errors.js';
import { listOf } from '../../text.js';
import { contentLines } from './decode.js';
import { labelOf, MINUS_SIGNS, type Table } from './matrix-table.js';

/** Lists for HP and its kin name only the pairs that count. In a longer one, a gap is a mistake. */
const MOST_KINDS_WITH_GAPS = 5;

const MOST_TITLE_LINES = 5;
const PAIR =
  /^([A-Za-z"'(][A-Za-z\s,;:|"'()_-]{1,24}?)[\s,;:|="]+([+-]?[.,]?\d[\d.,e+-]*?)["',;]?(?:\s+(?:#.*|k[BT]T?|RT))?$/i;

type Pair = [a: string, b: string, energy: string];

/** Undefined if the text is no AAindex entry. */
export function readAaindex(text: string): Table | undefined {
  const lines = [...contentLines(text)];
  const starts = lines.flatMap((line, at) => (/^M +rows *=/.test(line.text) ? [at] : []));
  if (starts.length === 0) return undefined;
  if (starts.length > 1) {
    throw new InputError(
      `it has ${starts.length} AAindex entries; copy the one that you want into a file of its own`,
    );
  }
  const [, rows, alphabet] =
    /rows *= *([A-Z]+), *cols *= *([A-Z]+)$/.exec(lines[starts[0]].text) ?? [];
  if (!alphabet) {
    throw new InputError(
      'its rows or columns are not all residues; give an entry of contact energies',
    );
  }
  const values = lines.slice(starts[0] + 1).filter((line) => line.text !== '//');
  return {
    alphabet,
    rows: values.map(({ text: line, number }, at) => ({
      label: rows[at],
      cells: line.split(/\s+/),
      line: number,
    })),
  };
}

/** "H-P", "HP" or "ALA CYS" as two letters. */
function lettersOf(names: string): [string, string] | undefined {
  const words = names.match(/[A-Za-z]+/g) ?? [];
  const halves =
    words.length === 1
      ? [words[0].slice(0, words[0].length / 2), words[0].slice(words[0].length / 2)]
      : words;
  const [a, b] = halves.map(labelOf);
  return halves.length === 2 && a && b ? [a, b] : undefined;
}

function textPairs(text: string): Pair[] | undefined {
  const lines = [...contentLines(text)].filter((line) => /\w/.test(line.text));
  const pairs = lines.map((line): Pair | undefined => {
    const plain = line.text.replace(MINUS_SIGNS, '-').replace(/\(([\d.,]+)\)/, '-$1');
    const [, names, energy] = PAIR.exec(plain) ?? [];
    // A minus that stands apart must not pass for a separator.
    const letters = names && !/-\W*$/.test(names) ? lettersOf(names) : undefined;
    return letters && [...letters, energy];
  });
  // Lines before the first pair are a title or a header.
  const first = pairs.findIndex(Boolean);
  const found = pairs.filter((pair) => pair !== undefined);
  if (2 * found.length <= lines.length - first || first < 0 || first > MOST_TITLE_LINES) {
    return undefined;
  }
  const stray = lines.find(
    (line, at) => !pairs[at] && (at > first || /^\W*[A-Z]\W*[A-Z]\W+\d/.test(line.text)),
  );
  if (stray) {
    throw new InputError(
      `line ${stray.number} is not a pair and its energy; write it as in "H P -1"`,
    );
  }
  return found;
}

/** Any nesting of objects and lists in which two names lead to a number. */
function jsonPairs(value: unknown, names: string, depth = 0): Pair[] {
  const letters = typeof value === 'number' ? lettersOf(names) : undefined;
  if (letters) return [[...letters, String(value)]];
  if (typeof value !== 'object' || value === null || depth > 3) {
    throw new InputError(
      'its JSON is no list of pairs; write it as in {"HH": -1, "HP": 0, "PP": 0}',
    );
  }
  const parts: unknown[] = Object.values(value);
  const words = parts.filter((part) => typeof part === 'string');
  if (words.length > 0) {
    const numbers = Object.entries(value).filter(([, part]) => typeof part === 'number');
    const named =
      numbers.length > 1 ? numbers.filter(([key]) => /^(?:e|energy|value)$/i.test(key)) : numbers;
    return jsonPairs(named.length === 1 ? named[0][1] : undefined, words.join(' '), depth + 1);
  }
  return Object.entries(value).flatMap(([key, part]) =>
    jsonPairs(part, Array.isArray(value) ? names : `${names} ${key}`, depth + 1),
  );
}

function tableOf(pairs: readonly Pair[], warn: (message: string) => void): Table {
  const energies = new Map<string, string>();
  for (const [a, b, energy] of pairs) {
    const known = energies.get(a + b) ?? energy;
    if (Number(known.replace(',', '.')) !== Number(energy.replace(',', '.')) && known !== energy) {
      throw new InputError(`${a}–${b} is given as both ${known} and ${energy}; make them equal`);
    }
    energies.set(a + b, energy).set(b + a, energy);
  }
  const named = [...new Set(pairs.flatMap(([a, b]) => [a, b]))].join('');
  const letters = [...(/^H$|^HC$|^CH$/.test(named) ? `${named}P` : named)];
  const missing = letters.flatMap((a, row) =>
    letters.slice(row).flatMap((b) => (energies.has(a + b) ? [] : `${a}–${b}`)),
  );
  if (letters.length === 0) throw new InputError('it has no pairs; write them as in "H H -1"');
  if (missing.length > 0 && letters.length > MOST_KINDS_WITH_GAPS) {
    throw new InputError(
      `it lacks ${missing[0]} and ${missing.length - 1} other pairs; give every pair, with 0 for those that do not count`,
    );
  }
  if (missing.length > 0) warn(`the matrix has no ${listOf(missing)}, so they count as 0`);
  const rows = letters.map((a, row) => ({
    label: a,
    cells: letters.map((b) => energies.get(a + b) ?? '0'),
    line: row + 1,
  }));
  return { alphabet: letters.join(''), rows };
}

export function readJsonPairs(json: unknown, warn: (message: string) => void): Table {
  return tableOf(jsonPairs(json, ''), warn);
}

/** Undefined if the text is no list of pairs. */
export function readTextPairs(text: string, warn: (message: string) => void): Table | undefined {
  const pairs = textPairs(text);
  return pairs && tableOf(pairs, warn);
}
