// A quick way through FASTA that a program wrote: a simple header, and one line of capitals. One
// thread reads a file for all the others, and fasta.ts would take three times as long.

import { LIMITS } from '../../../limits.js';
import { named, type SequenceRecord } from './record.js';

// These leave out all that fasta.ts treats specially: PIR's semicolon, the PDB's "|Chains", a bar
// before the description, and a flat file's "ORIGIN". An endless id would overflow the stack.
const ID = String.raw`(?:[\w.:=/+-]|\|(?!Chain)){1,${LIMITS.maxNameLength}}`;
const DESCRIPTION = '[!-{](?:[ -~]*[!-~])?';
const RESIDUES = String.raw`(?!ORIGIN\b)[A-Z]{1,${LIMITS.maxResidues}}`;
const RECORD = new RegExp(`>(${ID})(?: +(${DESCRIPTION}))?\n(${RESIDUES})(?:\n+|$)`, 'gy');

/** What fasta.ts would give. Undefined unless every record is plain. */
export function plainFastaRecords(text: string, firstIndex = 0): SequenceRecord[] | undefined {
  const matches = [...text.matchAll(RECORD)];
  const last = matches.at(-1);
  if (!last || last.index + last[0].length < text.length || matches.length > LIMITS.maxRecords) {
    return undefined;
  }
  return matches.map((match, at) => {
    const { id, description, place } = named(firstIndex + at, match[1], match[2]);
    return { id, description, place, sequence: match[3] };
  });
}
