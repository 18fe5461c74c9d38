// A quick way through FASTA that a program wrote: a simple header, and one line of capitals. The
// calling thread reads every record, so it limits the speed of all threads. fasta.ts would take
// three times as long.

import { LIMITS } from '../../../limits.js';
import { named, type SequenceRecord } from './record.js';

// These leave out all that fasta.ts treats specially: PIR's semicolon, the PDB's "|Chains", a bar
// before the description, and a flat file's "ORIGIN". An endless id would overflow the stack.
const ID = String.raw`(?:[\w.:=/+-]|\|(?!Chain)){1,${LIMITS.maxNameLength}}`;
const DESCRIPTION = '[!-{](?:[ -~]*[!-~])?';
const RESIDUES = String.raw`(?!ORIGIN\b)[A-Z]{1,${LIMITS.maxResidues}}`;
const RECORD = new RegExp(`>(${ID})(?: +(${DESCRIPTION}))?\n(${RESIDUES})(?:\n+|$)`, 'y');

/** What fasta.ts would give. Undefined unless every record is plain. */
export function plainFastaRecords(text: string, firstIndex = 0): SequenceRecord[] | undefined {
  const records: SequenceRecord[] = [];
  RECORD.lastIndex = 0;
  do {
    const match = RECORD.exec(text);
    if (!match || records.length === LIMITS.maxRecords) return undefined;
    const { id, description, place } = named(firstIndex + records.length, match[1], match[2]);
    records.push({ id, description, place, sequence: match[3] });
  } while (RECORD.lastIndex < text.length);
  return records;
}
