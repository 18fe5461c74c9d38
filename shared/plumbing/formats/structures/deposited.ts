// A file's own sequence of a chain (SEQRES, or mmCIF's entity) names the residues that have no
// coordinates. A program that mutates a structure may leave that sequence as it was.

import { LIMITS } from '../../../limits.js';
import { align } from '../../../science/structure/align.js';
import type { Native } from '../../../science/structure/native.js';
import { plural, quote } from '../../../text.js';
import { type Chain, isLinked, placed, type SeenResidue } from './entry.js';
import { letterOf } from './residue-names.js';

/** With fewer residues in agreement, the sequence is of another protein. */
const LEAST_AGREEMENT = 0.7;

function agrees({ letter, otherNames = [] }: SeenResidue, own: string | undefined): boolean {
  if (own === undefined) return false;
  const others = otherNames.map((name) => letterOf(name, new Map()));
  return letter === own || letter === 'X' || own === 'X' || others.includes(own);
}

function isBrokenAt(seen: readonly SeenResidue[], at: number): boolean {
  return at > 0 && !isLinked(seen[at - 1], seen[at]);
}

/** How many residues of the deposited sequence lie between two that are bonded. */
function skippedAt(seen: readonly SeenResidue[], places: readonly number[], at: number): number {
  return at === 0 || isBrokenAt(seen, at) || places[at - 1] < 0
    ? 0
    : Math.max(0, places[at] - places[at - 1] - 1);
}

/** An alignment may slide a mutated residue at the end of a stretch onto its like among the unseen. This takes it back. */
function withEndsClosedUp(seen: readonly SeenResidue[], places: number[]): number[] {
  const isEdge = (at: number): boolean => at <= 0 || at >= seen.length || isBrokenAt(seen, at);
  for (const at of places.keys()) {
    const skipped = skippedAt(seen, places, at);
    const [after, before] = [1, -1].map(
      (sense) => [1, 2].find((count) => isEdge(at + sense * count)) ?? 0,
    );
    for (let k = 0; k < after; k++) places[at + k] -= skipped;
    for (let k = 1; after === 0 && k <= before; k++) places[at - k] += skipped;
  }
  return places;
}

/** For each residue that has coordinates, its place in the deposited sequence, or −1. */
function placesOf({ deposited, seen }: Chain): number[] {
  if (seen.every((residue) => agrees(residue, deposited[residue.place ?? -1]))) {
    return seen.map(({ place = -1 }) => place);
  }
  // Such a chain is about to be refused, and its alignment would take gigabytes.
  if (Math.max(deposited.length, seen.length) > LIMITS.maxResidues) return [];
  const letters = seen.map(({ letter }) => letter).join('');
  return withEndsClosedUp(
    seen,
    align(letters, deposited, (at) => isBrokenAt(seen, at)),
  );
}

/** The alpha carbons, by residue of the chain's sequence. */
export function nativeOf(chain: Chain): Native {
  const points = chain.seen.map(({ position }) => position);
  return chain.deposited ? placed(chain.deposited, points, placesOf(chain)) : points;
}

/** A quick test that spares nearly every chain an alignment: its unbroken stretches occur in order. */
function isSpeltIn({ deposited, seen }: Chain): boolean {
  const letters = seen.map(({ letter }, at) => (isBrokenAt(seen, at) ? ' ' : '') + letter);
  let from = 0;
  return letters
    .join('')
    .split(' ')
    .every((stretch) => {
      const start = deposited.indexOf(stretch, from);
      from = start + stretch.length;
      return start >= 0;
    });
}

/** Where the atoms and the deposited sequence disagree, the atoms win. */
export function reconciled(chain: Chain, warn: (message: string) => void): Chain {
  const { id, deposited, seen } = chain;
  if (!deposited || isSpeltIn(chain)) return chain;
  const places = placesOf(chain);
  const changed = [...places.keys()].filter((at) => !agrees(seen[at], deposited[places[at]]));
  const deleted = places.flatMap((place, at) =>
    Array.from({ length: skippedAt(seen, places, at) }, (_, back) => place - 1 - back),
  );
  if (changed.length + deleted.length === 0) return chain;
  const subject = `the atoms of chain ${quote(id)} differ from the file's own sequence (SEQRES)`;
  if (
    changed.some((at) => places[at] < 0) ||
    changed.length > (1 - LEAST_AGREEMENT) * seen.length + 1
  ) {
    warn(`${subject}, so only the residues with atoms are read`);
    return { ...chain, deposited: '' };
  }
  const letters = Array.from(deposited);
  for (const at of changed) letters[places[at]] = seen[at].letter;
  for (const place of deleted) letters[place] = '';
  const first = letters.findIndex((letter, place) => letter !== deposited[place]);
  warn(
    `${subject} in ${plural(changed.length + deleted.length, 'residue')}, first ${deposited[first]}${first + 1}${letters[first] || ' deleted'}; those of the atoms are read`,
  );
  return { ...chain, deposited: letters.join('') };
}
