// Which chain of a real structure goes with a sequence, residue by residue.

import { InputError } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import type { Warn } from '../shared/plumbing/formats/records/record.js';
import { chainRecords, type SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import { placed } from '../shared/plumbing/formats/structures/entry.js';
import { readEntry } from '../shared/plumbing/formats/structures/structures.js';
import { isHpSequence } from '../shared/science/model/residues.js';
import { align } from '../shared/science/structure/align.js';
import type { Native } from '../shared/science/structure/native.js';
import { listOf, quote } from '../shared/text.js';

/** Of the residues that a sequence and a chain could share, the part that must be the same. */
const LEAST_IDENTITY = 0.7;
const LISTED_CHAINS = 12;

/** The chain of that id, or else the Nth. All records, if `id` is absent or they are not of a structure. */
export function withChain(records: SequenceRecord[], id: string | undefined): SequenceRecord[] {
  const ids = records.flatMap(({ chain }) => chain?.id ?? []);
  if (id === undefined || ids.length === 0) return records;
  if (ids.includes(id)) return records.filter(({ chain }) => chain?.id === id);
  const numbered = /^[1-9]\d*$/.test(id) ? records.at(Number(id) - 1) : undefined;
  if (numbered) return [numbered];
  const named = [...new Set(ids)].filter(Boolean).slice(0, LISTED_CHAINS);
  const choices = [...named.map((one) => quote(one)), `a number up to ${ids.length}`];
  throw new InputError(`it has no protein chain ${quote(id)}; use ${listOf(choices)}`);
}

/** Its protein chains that have coordinates, or just the one of that id. */
export function readStructure(
  text: string,
  chainId: string | undefined,
  warn: Warn,
): SequenceRecord[] {
  const entry = readEntry(text);
  if (!entry) throw new InputError('it is no structure; give a PDB or mmCIF file');
  const chains = entry.chains.filter(({ seen }) => seen.length >= LIMITS.minResidues);
  if (chains.length === 0) {
    throw new InputError('it has no coordinates of alpha carbons; give the whole entry');
  }
  for (const warning of entry.warnings) warn(warning);
  return withChain(chainRecords({ ...entry, chains }, 'as a structure'), chainId);
}

function matchOf(
  sequence: string,
  chain: SequenceRecord,
): { native: Native; matches: number } | undefined {
  const points = chain.chain?.native() ?? [];
  // H and P cannot be matched by their letters, but may stand for the residues one for one.
  const oneForOne = [points, points.filter(Boolean)].find(
    ({ length }) => length === sequence.length,
  );
  if (isHpSequence(sequence) && oneForOne) return { native: oneForOne, matches: sequence.length };
  if (Math.max(sequence.length, chain.sequence.length) > LIMITS.maxResidues) return undefined;
  const places = align(chain.sequence, sequence);
  const matches = places.filter((place, at) => sequence[place] === chain.sequence[at]).length;
  const isSame = matches >= LEAST_IDENTITY * Math.min(sequence.length, chain.sequence.length);
  return isSame ? { native: placed(sequence, points, places), matches } : undefined;
}

/** From the first of the chains that are most like the sequence. */
export function nativeFor(sequence: string, chains: readonly SequenceRecord[]): Native {
  const distinct = chains.filter(
    (chain, at) => chains.findIndex((other) => other.sequence === chain.sequence) === at,
  );
  const [best] = distinct
    .flatMap((chain) => matchOf(sequence, chain) ?? [])
    .sort((a, b) => b.matches - a.matches);
  if (best && best.native.filter(Boolean).length >= LIMITS.minResidues) return best.native;
  throw new InputError(
    'no chain of the real structure has coordinates for this sequence; check --native and --chain',
  );
}
