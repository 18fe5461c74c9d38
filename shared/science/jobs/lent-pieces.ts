// The pieces of a search that are out with threads. They are kept apart from the free ones, of which
// there are only ever a few.

import { divided, merged, type Piece } from '../exact/pieces.js';

/** By the key of the unit. It is changed in place. */
export type LentPieces = Map<string, Piece>;

/** A lent piece cannot be cut, so a thread whose own ends early needs another to be ready. */
const SPARE_PIECES = 8;

/** Moves the first `count` of the free pieces to `lent`. */
export function lendPieces(
  free: readonly Piece[],
  lent: LentPieces,
  count: number,
  keyOf: (piece: Piece) => string,
): { free: Piece[]; chosen: [key: string, piece: Piece][] } {
  const pieces = divided(free, count + SPARE_PIECES);
  const chosen = pieces.slice(0, count).map((piece): [string, Piece] => [keyOf(piece), piece]);
  for (const [key, piece] of chosen) lent.set(key, piece);
  return { free: pieces.slice(count), chosen };
}

/** The free pieces, once the piece of this key is among them again. */
export function withPieceBack(
  free: readonly Piece[],
  lent: LentPieces,
  key: string,
): readonly Piece[] {
  const piece = lent.get(key);
  lent.delete(key);
  return piece ? merged(free, [piece]) : free;
}
