// How guests and the beam index their 16-bit matrices: a row for each kind of residue that the chain
// has, after row 0 for an empty site.

import type { PossibleContacts } from './contacts.js';

export const ROW_LENGTH = 32;

/** The row of each residue. */
export function rowsOf(kinds: Uint8Array, { present }: PossibleContacts): Uint8Array {
  return kinds.map((kind) => 1 + present.indexOf(kind));
}
