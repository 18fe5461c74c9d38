// The pieces of a search that are out with threads. They are kept apart from the free pieces, so
// that the list of free pieces stays short.

import { divided, merged, type Piece } from '../exact/pieces.js';

/** The lent pieces, by the key of their unit. The map is changed in place. */
export type LentPieces = Map<string, Piece>;

/** A lent piece cannot be cut, so some free pieces are kept ready for threads that finish early. */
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

/** Removes the piece with this key from `lent`, and returns the free pieces with it among them. */
export function withPieceBack(
  free: readonly Piece[],
  lent: LentPieces,
  key: string,
): readonly Piece[] {
  const piece = lent.get(key);
  lent.delete(key);
  return piece ? merged(free, [piece]) : free;
}
