// Text without headers: one chain, wrapped or not; a list with one on each line; or a table.

import { InputError } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { oneLetterCode } from '../../../science/model/residues.js';
import { quote } from '../../../text.js';
import { contentLines, type Line } from '../decode.js';
import { isFlatFileMark } from './fasta.js';
import {
  type Draft,
  type InputFormat,
  MAX_RECORD_CHARACTERS,
  tooManyRecords,
  type Warn,
} from './record.js';
import { isBinary, isThreeLetterCodes, residuesIfAny } from './residue-lines.js';
import { tooLong } from './run-length.js';
import { tableDrafts } from './table.js';
import { checkForTitle, refuseAccession } from './unfoldable.js';

const USUAL_WIDTHS = [50, 60, 70, 72, 75, 76, 80, 100, 120];
/** Text from a page in a proportional font has lines of nearly one length. */
const RAGGED = { narrowest: 40, ofWidest: 0.85 };

const textsOf = (lines: readonly Line[]): string[] => lines.map(({ text }) => text);
const asOneChain = (lines: readonly Line[]): Draft[] => [{ lines: textsOf(lines) }];
const asList = (lines: readonly Line[]): Draft[] =>
  lines.map(({ text }) => ({ id: '', lines: [text] }));

/** Whether the lines are as wrapping leaves them: of one width, but for a shorter last. */
function wrappingOf(lines: readonly Line[]): 'sure' | 'possible' | 'no' {
  // A copy may start in the middle of a line.
  const startsLate =
    lines.length > 2 &&
    lines[0].text.length < lines[1].text.length &&
    USUAL_WIDTHS.includes(lines[1].text.length);
  if (startsLate) return wrappingOf(lines.slice(1)) === 'no' ? 'no' : 'possible';
  const lengths = lines.map(({ text }) => text.replace(/\s|\*$/g, '').length);
  const last = lengths.pop() ?? 0;
  const widest = lengths.reduce((most, length) => Math.max(most, length), 0);
  const isEven = lengths.every((length) => length === widest);
  if (isEven && last < widest && USUAL_WIDTHS.includes(widest)) return 'sure';
  const isRagged =
    widest >= RAGGED.narrowest && lengths.every((length) => length >= RAGGED.ofWidest * widest);
  return last <= widest && (isEven || isRagged) ? 'possible' : 'no';
}

/** Blocks, position numbers, codes or brackets that make sense only if the lines are one chain. */
function isSurelyOneChain(lines: readonly string[]): boolean {
  const hasOpenEnd = (line: string): boolean =>
    line.split(/[([]/).length !== line.split(/[)\]]/).length || /[a-z]-$/.test(line);
  if (lines.slice(0, -1).some(hasOpenEnd)) return true;
  const words = lines.flatMap((line) => line.split(/\s+/));
  const numbers = words.filter((word) => /^\d+$/.test(word)).map(Number);
  if (
    numbers.length === 0 ||
    isBinary(lines) ||
    words.some((word) => !/^(?:\d+|[A-Za-z.*-]+)$/.test(word))
  ) {
    return false;
  }
  // One length after each sequence, or the rows counted from 1, would be a table.
  const hasBlocks =
    lines.some((line) => /[A-Za-z]{10} [A-Za-z]/.test(line)) ||
    lines.some((line) => /^[\d\s]+$/.test(line));
  const [first, second] = lines.map((line) => line.replace(/[^A-Za-z]/g, '').length);
  const startsCounted =
    (numbers[0] === 1 && numbers[1] === 1 + first) ||
    (numbers[0] === first && numbers[1] === first + second);
  return hasBlocks || startsCounted || residuesIfAny(lines) !== undefined;
}

/** Words that are all residues, as opposed to a name and a sequence. */
function isBlocks(lines: readonly string[]): boolean {
  const [sample] = lines;
  if (isBinary(lines) || isThreeLetterCodes(sample)) return true;
  const rows = lines.map((line) => line.split(/\s+/));
  const words = rows.flat();
  if (
    words.length > 2 &&
    words.slice(0, -1).every((word) => /^[A-Za-z]{10}$/.test(word)) &&
    !sample.includes('\t')
  ) {
    return true;
  }
  const isOneCase = !(/[a-z]/.test(lines.join('')) && /[A-Z]/.test(lines.join('')));
  if (!isOneCase || words.some((word) => /^[-+\d.]*\d$/.test(word) || /[,;|]/.test(word))) {
    return false;
  }
  if (lines.length === 1) {
    return !sample.includes('\t') || words.every(({ length }) => length <= words[0].length);
  }
  return (
    rows.some(({ length }) => length !== rows[0].length) ||
    words.every(({ length }) => length <= words[0].length)
  );
}

function paragraphsOf(lines: readonly Line[]): Line[][] {
  const paragraphs: Line[][] = [];
  lines.forEach((line, at) => {
    if (line.number !== lines[at - 1]?.number + 1) paragraphs.push([]);
    paragraphs[paragraphs.length - 1].push(line);
  });
  return paragraphs;
}

/** For several lines, each of which has only residues. */
function chainOrList(lines: readonly Line[], warn: Warn): Draft[] {
  const residues = lines.reduce((sum, { text }) => sum + text.length, 0);
  const isSpelt = residues < MAX_RECORD_CHARACTERS && isThreeLetterCodes(textsOf(lines).join(' '));
  const wrapping = isSpelt
    ? 'possible'
    : lines.slice(0, -1).some(({ text }) => text.endsWith('*'))
      ? 'no'
      : wrappingOf(lines);
  if (wrapping === 'sure') return asOneChain(lines);
  if (wrapping === 'no') {
    if (residues <= LIMITS.maxResidues) {
      warn(
        'its lines are read as separate sequences; if they are one chain, add --input-format plain',
      );
    }
    const paragraphs = paragraphsOf(lines);
    const areWrapped =
      paragraphs.length > 1 &&
      paragraphs.every((own) => own.length === 1 || wrappingOf(own) === 'sure');
    return areWrapped ? paragraphs.map((own) => ({ id: '', lines: textsOf(own) })) : asList(lines);
  }
  if (
    residues > LIMITS.maxResidues &&
    residuesIfAny(textsOf(lines).slice(0, MAX_RECORD_CHARACTERS)) === undefined
  ) {
    if (!USUAL_WIDTHS.includes(lines[0].text.length)) return asList(lines);
    throw new InputError(
      `${tooLong().message}, or add --input-format lines if each line is a sequence`,
    );
  }
  warn(
    `its ${lines.length} lines are read as one chain; if each is a sequence of its own, add --input-format lines`,
  );
  return asOneChain(lines);
}

export function bareDrafts(
  text: string,
  format: InputFormat | undefined,
  warn: Warn,
  hasShortChains = false,
): Draft[] {
  const lines: Line[] = [];
  for (const line of contentLines(text, '#;')) {
    if (!isFlatFileMark(line.text) && lines.push(line) > LIMITS.maxRecords + 2) {
      throw tooManyRecords();
    }
  }
  if (lines.length === 0) return [];
  if (format === 'plain') return asOneChain(lines);
  if (lines.some((line) => line.text.length > 4 * MAX_RECORD_CHARACTERS)) throw tooLong();
  if (format === 'lines') return asList(lines);

  const sample = textsOf(lines.slice(0, 200));
  const isPlain =
    format !== 'table' && (isSurelyOneChain(sample) || (lines.length === 1 && isBlocks(sample)));
  const mayHaveColumns =
    format === 'table' || (!isPlain && !(/\s/.test(sample[0]) && isBlocks(sample)));
  const table = mayHaveColumns ? tableDrafts(lines, warn) : undefined;
  if (table) return table;
  if (format === 'table') {
    throw new InputError('no column holds sequences; head that column "sequence"');
  }
  refuseAccession(sample[0]);
  const name = lines.length === 1 && /^(\w{1,5}) +[A-Za-z]{11,}$/.exec(sample[0])?.[1];
  if (name) {
    warn(`${quote(name)} is read as residues; if it is a name, put a tab or a comma after it`);
  }
  if (isPlain || lines.length === 1 || sample.every((line) => oneLetterCode(line))) {
    return asOneChain(lines);
  }
  lines.forEach((line, at) => checkForTitle(line, (lines[at + 1] ?? lines[at - 1]).text, warn));
  return hasShortChains && wrappingOf(lines) !== 'sure' ? asList(lines) : chainOrList(lines, warn);
}
