// What people take for a sequence but is none, so that it can be named.

import { InputError } from '../../../errors.js';
import { quote } from '../../../text.js';
import type { Line } from '../decode.js';
import type { Warn } from './record.js';
import { isThreeLetterCodes, residuesIfAny } from './residue-lines.js';

const NARROWEST_WRAPPING = 40;

const ALIGNMENTS: Record<string, RegExp> = {
  Clustal: /^(?:CLUSTAL|MUSCLE \(|PROBCONS|Kalign \()/,
  Stockholm: /^# STOCKHOLM/,
  BLAST: /^Query:? +\d+ +[A-Za-z-]+ +\d+ *$/m,
  NEXUS: /^#NEXUS/i,
  MSF: /^(?:!![AN]A_MULTIPLE|PileUp|.{0,200}\bMSF: +\d)/,
  PHYLIP: /^\d+ +\d+ *\n *\S+ +[A-Za-z-]{5}.*\n *\S+ +[A-Za-z-]{5}/,
};

/** Of UniProt, RefSeq, GenBank, the PDB, AlphaFold, UniParc and Ensembl. */
const ACCESSION = new RegExp(
  `^(?:${[
    '(?:[OPQ]\\d[A-Z\\d]{3}\\d|[A-NR-Z]\\d(?:[A-Z][A-Z\\d]{2}\\d){1,2})(?:[-.]\\d+)?',
    '[A-Z]P_\\d{5,}(?:\\.\\d+)?',
    '[A-Z]{3}\\d{5,7}(?:\\.\\d+)?',
    '(?:pdb_0000)?[1-9](?=\\d*[A-Z])[A-Z\\d]{3}(?:[_:.]\\w{1,2})?',
    'AF-\\w+(?:-F\\d+)?',
    'UPI[\\dA-F]{10}',
    'ENS[A-Z]*\\d{11}(?:\\.\\d+)?',
  ].join('|')})$`,
  'i',
);

export function alignmentError(kind: string): InputError {
  return new InputError(
    `it is ${kind} alignment; save it as FASTA, and add --substitute=-= to fold each row without its gaps`,
  );
}

export function refuseAlignment(text: string): void {
  const start = text.slice(0, 2000).trimStart();
  const [format] = Object.entries(ALIGNMENTS).find(([, pattern]) => pattern.test(start)) ?? [];
  if (format) throw alignmentError(`a ${format}`);
  // ColabFold's first line has the lengths of the chains that each row joins.
  const lengths = /^#(\d+(?:,\d+)+)[\t ]+\d/.exec(start)?.[1];
  if (lengths) {
    throw new InputError(
      `it is the alignment of a complex, whose rows join chains of ${lengths} residues; fold each chain as a record of its own`,
    );
  }
}

/** H2P3H4 has the form of an accession too, but P01308 is no run length. */
export function refuseAccession(word: string): void {
  if (!ACCESSION.test(word) || residuesIfAny([word]) !== undefined) return;
  throw new InputError(
    `${quote(word)} looks like an accession, and Firefold fetches nothing; download its FASTA or structure file and give that`,
  );
}

/** Refuses a line of words among lines of residues. `neighbour` is one of those. */
export function checkForTitle({ text, number }: Line, neighbour: string, warn: Warn): void {
  if (
    /^[A-Z]+\*?$|^[a-z]+\*?$/.test(text) ||
    !/^[A-Za-z]{2,}\*?$/.test(neighbour) ||
    isThreeLetterCodes(text)
  ) {
    return;
  }
  const hasSmallLetters = /[a-z]/.test(text) && !/[a-z]/.test(neighbour);
  const isWords =
    /^[A-Z][a-z]{2,19}$/.test(text) ||
    (hasSmallLetters && /[a-z].*[\s\d]|\s.*[a-z]/.test(text.slice(0, 200)));
  const isName =
    /^[\w.-]+[|=]|[A-Za-z\d]_[A-Za-z]|^[A-Za-z]{2,12}_?\d+(?:\s|$)/.test(text) &&
    residuesIfAny([text]) === undefined;
  // The underscore could also bring a count, as in H_3.
  const isNumbered = /^[A-Za-z]{3,12}_\d+$/.test(text) && /[^HP\d_]/i.test(text);
  if (isWords || isName || isNumbered) {
    throw new InputError(
      `line ${number} (${quote(text, 30)}) looks like a title, or a header without its ">"; start it with ">"`,
    );
  }
  const words = text.split(/\s+/).slice(0, -1);
  if (
    words.length > 0 &&
    words.every((word) => /^[A-Za-z]+$/.test(word)) &&
    words.some(({ length }) => length % 5 !== 0)
  ) {
    warn(
      `line ${number} (${quote(text, 30)}) is read as residues; if it is a title, start it with ">"`,
    );
  }
}

/**
 * A word with small letters between lines of capitals is a header that lost its ">", unless it is as wide
 * as wrapping would leave it: masked regions are written in small letters too.
 */
export function checkForLostHeader(lines: readonly Line[], at: number, warn: Warn): void {
  if (at === 0 || at === lines.length - 1 || !/^[A-Z]*[a-z][A-Za-z]*$/.test(lines[at].text)) return;
  const [before, { text, number }, after] = [lines[at - 1].text, lines[at], lines[at + 1].text];
  const isSetOff = !/[a-z]/.test(before + after) || 2 * text.length < after.length;
  const isWrapped = text.length === before.length && text.length >= after.length;
  if (!isSetOff || isThreeLetterCodes(text) || (isWrapped && text.length >= NARROWEST_WRAPPING)) {
    return;
  }
  const line = `line ${number} (${quote(text, 30)})`;
  if (!isWrapped && /[bjouz]/.test(text)) {
    throw new InputError(`${line} looks like a header without its ">"; start it with ">"`);
  }
  warn(`${line} is read as residues; if it is a header, start it with ">"`);
}
