// The layout of the 16-bit matrices for guests and for beam growth. Row 0 is for an empty site, and
// each kind of residue in the chain has a row after that.

import type { PossibleContacts } from './contacts.js';

export const ROW_LENGTH = 32;

/** The row of each residue. */
export function rowsOf(kinds: Uint8Array, { present }: PossibleContacts): Uint8Array {
  return kinds.map((kind) => 1 + present.indexOf(kind));
}
