// The notation of the HP literature: (HP)2PH2P3, also with subscripts, superscripts, _{2} or ^2.

import { InputError } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { quote } from '../../../text.js';

const CLOSERS: Record<string, string> = { '(': ')', '[': ']' };
const MAX_DEPTH = 100;
const SMALL_DIGITS = /[₀-₉⁰¹²³⁴-⁹]+/g;
/** A residue or bracket with its count, or else any other character. */
const TOKEN = /([A-Za-z.)\]-])(?:[_^]?(\d+)|[_^]\{(\d+)\})?|(.)/gsu;

export function tooLong(): InputError {
  return new InputError('the sequence has more than 5,000 residues; split it into domains');
}

/** No advice may lead to two chains being joined. */
function complaintAbout(character: string): string {
  const remedy = 'fold each as a record of its own';
  if (':/'.includes(character)) {
    return `parts two chains, and Firefold folds single ones; ${remedy}`;
  }
  if (character === '*') return `ends a protein, and more follows; for several chains, ${remedy}`;
  return `is not a residue; correct it, or if it parts two chains, ${remedy}`;
}

/** Expands repeats, and returns capital letters and gaps. `text` has no white space. */
export function expandRuns(text: string): string {
  if (/^[A-Za-z.-]*$/.test(text) && text.length <= LIMITS.maxResidues) return text.toUpperCase();
  const opened: { closer: string; start: number }[] = [];
  // A plain digit among amino acids is more likely a stray position than a count.
  const allowsPlainCounts = !/[^HPNX\W\d_]/i.test(text);
  const marked = text.replace(SMALL_DIGITS, (digits) => `_{${digits.normalize('NFKC')}}`);
  let residues = '';
  for (const match of marked.matchAll(TOKEN)) {
    const [token, unit, digits, bracedDigits, other]: (string | undefined)[] = match;
    const place = `at position ${residues.length + 1}`;
    if (other !== undefined) {
      if (!(other in CLOSERS) || opened.length >= MAX_DEPTH) {
        throw new InputError(`${quote(other)} ${place} ${complaintAbout(other)}`);
      }
      opened.push({ closer: CLOSERS[other], start: residues.length });
      continue;
    }
    const isGroup = unit === ')' || unit === ']';
    const group = isGroup ? opened.pop() : undefined;
    if (isGroup && group?.closer !== unit) {
      throw new InputError(`${quote(unit)} ${place} closes no bracket; check the brackets`);
    }
    const count = Number(digits ?? bracedDigits ?? 1);
    if (
      /^0/.test(digits ?? bracedDigits ?? '') ||
      (!isGroup && /^.\d/.test(token) && !allowsPlainCounts)
    ) {
      throw new InputError(
        `${quote(token)} ${place} is not a repeat; write a repeat as (A)3, and a name after ">" on a line of its own`,
      );
    }
    const start = group?.start ?? residues.length;
    const repeated = group ? residues.slice(start) : unit.toUpperCase();
    if (!(start + repeated.length * count <= LIMITS.maxResidues)) throw tooLong();
    residues = residues.slice(0, start) + repeated.repeat(count);
  }
  if (opened.length > 0) throw new InputError('a bracket is never closed; check the brackets');
  return residues;
}
