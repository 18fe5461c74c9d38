// The lattice walk nearest to a chain of a real structure.

import { InputError } from '../shared/errors.js';
import {
  type NamedProtein,
  type ScoreResult,
  toScoreResult,
} from '../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import {
  firstBreak,
  OTHER_CAUSES_OF_A_BREAK,
} from '../shared/plumbing/formats/structures/entry.js';
import { toProtein } from '../shared/science/model/protein.js';
import { toFold } from '../shared/science/model/scorer.js';
import { seenIn } from '../shared/science/structure/compare.js';
import { fitToLattice } from '../shared/science/structure/fit.js';
import { unpackNative } from '../shared/science/structure/native.js';
import { plural, quote } from '../shared/text.js';
import { type Choices, proteinOf } from './choices.js';

/** Takes the first of the chains, from the first residue that has coordinates to the last. */
export function fitChain(
  chains: readonly SequenceRecord[],
  choices: Choices,
): { protein: NamedProtein; result: ScoreResult } {
  const [whole] = chains;
  const { id = '', native: nativeOf = () => [] } = whole.chain ?? {};
  if (chains.length > 1) {
    choices.warn(
      `of ${chains.length} protein chains, ${id ? quote(id) : 'the first'} is fitted; choose another with --chain`,
    );
  }
  const points = nativeOf();
  const seen = seenIn(points);
  const [from, to] = [seen.at(0) ?? 0, (seen.at(-1) ?? Infinity) + 1];
  const own = points.slice(from, to);
  const protein = proteinOf(
    { ...whole, sequence: whole.sequence.slice(from, to), chain: { id, native: () => own } },
    { ...choices, settings: { ...choices.settings, box: undefined } },
  );
  const native = unpackNative(protein.native, protein.sequence.length);
  if (!native?.at(0) || !native.at(-1)) {
    throw new InputError(
      'the ends of the chain have no coordinates; replace residues with --substitute rather than drop them',
    );
  }
  const unseen = own.length - seen.length;
  if (unseen > 0) {
    choices.warn(
      `the walk goes through ${plural(unseen, 'residue')} without coordinates, which the RMSD leaves out`,
    );
  }
  const jump = firstBreak(own);
  if (jump > 0) {
    choices.warn(
      `residues ${jump} and ${jump + 1} are too far apart for a bond, but the file names none between them, so they are joined; ${OTHER_CAUSES_OF_A_BREAK}`,
    );
  }
  const ready = toProtein(protein);
  return {
    protein,
    result: toScoreResult(protein, toFold(ready, fitToLattice(ready.lattice, native))),
  };
}
