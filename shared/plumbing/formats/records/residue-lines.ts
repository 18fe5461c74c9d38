// From the lines of one record to its residues.

import { InputError } from '../../../errors.js';
import { oneLetterCode } from '../../../science/model/residues.js';
import { quote, shorten } from '../../../text.js';
import { expandRuns } from './run-length.js';

const BLOCK = 10;

function isNumber(word: string): boolean {
  return /^\d+$/.test(word);
}

/** Drops position numbers, but only if they count the residues: "H 2 P 3" must not pass as HP. */
function withoutPositions(lines: readonly string[]): string {
  let text = '';
  let offset = 0;
  for (const line of lines) {
    const words = line.split(/\s+/);
    const isRuler = words.every((word, at) => word === String(text.length + BLOCK * (at + 1)));
    if (isRuler) continue;
    words.forEach((word, at) => {
      if (!isNumber(word)) {
        text += word;
        return;
      }
      if (text === '') offset = Number(word) - 1;
      const before = offset + text.length;
      const endsBlock = text.length % BLOCK === 0;
      const endsLine =
        at === words.length - 1 && (text.length > BLOCK || (at > 0 && isNumber(words[0])));
      if ((at === 0 || endsBlock) && Number(word) === before + 1) return;
      // The last line's number may follow the final star, or count it.
      if (
        (endsLine || endsBlock) &&
        [before, before - Number(line.includes('*'))].includes(Number(word))
      ) {
        return;
      }
      throw new InputError(
        `the number ${shorten(word, 12)} after residue ${before} is not a position; ` +
          'check for a missing line, or write a repeat without a space, as in H2P3',
      );
    });
  }
  return text;
}

/** "Met-Gln-Ile" would otherwise pass as nine residues. */
function fromThreeLetterCodes(lines: readonly string[]): string | undefined {
  const text = lines.join(' ').replace(/\*$/, '');
  const words = text
    .split(/[\s,-]+|(?<=[a-z]{2})(?=[A-Z])/)
    .filter((word) => word && !isNumber(word));
  const letters = words.flatMap((word) => oneLetterCode(word) ?? []);
  if (letters.length < 2 || 2 * letters.length <= words.length) return undefined;
  const odd = words.findIndex((word) => !oneLetterCode(word));
  if (odd < 0) return letters.join('');
  throw new InputError(
    `${quote(words[odd])} at position ${odd + 1} is not the three-letter code of a standard amino acid; replace it`,
  );
}

const N_TERMINUS = /^(?:H|H2N|NH2|NH3\+?|H3N\+?|Ac|ACE|[Aa]cetyl|For|[Ff]ormyl|Boc|Fmoc) ?-/;
const C_TERMINUS = /- ?(?:OH|NH2|NH₂|COOH|CO2H|COO-?|CONH2|OMe|NHMe|NMe|NME|[Aa]mide)$/;

/** As chemists write a peptide: H-Tyr-Gly-OH, Ac-YGGFL-NH2. In H-P-P-H, H is a residue. */
function withoutEndGroups(text: string): string | undefined {
  const isCapped = C_TERMINUS.test(text) || /^(?:Ac|H2N|NH2|H(?=-[A-Z][a-z]{2}))-/.test(text);
  return isCapped ? text.replace(N_TERMINUS, '').replace(C_TERMINUS, '') : undefined;
}

/** Such as 1011 or [1, 0, 1, 1]. A ruler's "10 20" is not. */
export function isBinary(lines: readonly string[]): boolean {
  return lines.length > 0 && lines.every((line) => /^[[(]?[01][01\s,]*[\])]?$/.test(line));
}

export function parseResidues(lines: readonly string[]): string {
  if (isBinary(lines)) {
    return expandRuns(
      lines.join('').replace(/[^01]/g, '').replaceAll('1', 'H').replaceAll('0', 'P'),
    );
  }
  const peptide = withoutEndGroups(lines.join(' '));
  if (peptide !== undefined) {
    return (
      fromThreeLetterCodes([peptide]) ??
      oneLetterCode(peptide) ??
      expandRuns(peptide.replace(/[\s-]/g, ''))
    );
  }
  return fromThreeLetterCodes(lines) ?? expandRuns(withoutPositions(lines).replace(/\*$/, ''));
}

/** Undefined for what is no sequence. */
export function residuesIfAny(lines: readonly string[]): string | undefined {
  try {
    return parseResidues(lines);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function isThreeLetterCodes(line: string): boolean {
  if (residuesIfAny([line]) === undefined) return false;
  return fromThreeLetterCodes([withoutEndGroups(line) ?? line]) !== undefined;
}
