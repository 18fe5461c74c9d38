// A piece is a part of a depth-first search that one thread can do. It starts at the node that
// `path` leads to, and runs to the end of the subtree that the first `fixed` choices lead to. For
// example, path [2, 0, 1] with fixed 1 covers 2.0.1, 2.0.2, …, 2.1, 2.2, …, and stops before 3.

export interface Piece {
  /** The choices that lead to the piece's start, and the number of alternatives at each. */
  path: number[];
  widths: number[];
  /** How many of the first choices stay the same throughout the piece. */
  fixed: number;
}

/** The longest path that the kernel's cursor holds. */
export const MAX_DEPTH = 400;

export const WHOLE_SEARCH: Piece = { path: [], widths: [], fixed: 0 };

/** Below 0 if a search comes to `a` first. */
export function comparePaths(a: readonly number[], b: readonly number[]): number {
  const at = a.findIndex((choice, depth) => choice !== b[depth]);
  return at < 0 || at === b.length ? a.length - b.length : a[at] - b[at];
}

export function keyOf({ path, fixed }: Piece): string {
  return `${fixed}:${path.join('.')}`;
}

/** The piece's share of the whole search, if all the branches of a branching were equally large. */
export function shareOf({ path, widths, fixed }: Piece): number {
  let [share, branch] = [0, 1];
  path.forEach((choice, depth) => {
    branch /= widths[depth];
    if (depth >= fixed) share += branch * (widths[depth] - choice - 1);
  });
  return share + branch;
}

/** Whether `rest` is what a search could have left of `piece`. */
export function isRestOf(rest: Piece, piece: Piece): boolean {
  const start = piece.path.slice(0, piece.fixed);
  return (
    rest.fixed === piece.fixed &&
    comparePaths(rest.path, piece.path) > 0 &&
    comparePaths(rest.path.slice(0, rest.fixed), start) === 0
  );
}

/** Cuts a piece in two at its highest branching that has a choice left. Undefined if there is none. */
function halved(piece: Piece): Piece[] | undefined {
  const { path, widths, fixed } = piece;
  const depth = path.findIndex((choice, at) => at >= fixed && choice + 1 < widths[at]);
  if (depth < 0) return undefined;
  return [
    { ...piece, fixed: depth + 1 },
    {
      path: [...path.slice(0, depth), path[depth] + 1],
      widths: widths.slice(0, depth + 1),
      fixed: depth,
    },
  ];
}

/**
 * Cuts the largest pieces until there are `wanted`, if it can. The work and its order stay the
 * same.
 */
export function divided(pieces: readonly Piece[], wanted: number): Piece[] {
  const result = [...pieces];
  if (pieces.length >= wanted) return result;
  const cuttable = pieces.map((piece) => ({ piece, share: shareOf(piece) }));
  while (result.length < wanted && cuttable.length > 0) {
    const { piece } = cuttable.sort((a, b) => a.share - b.share).splice(-1)[0];
    const halves = halved(piece);
    if (!halves) continue;
    result.splice(result.indexOf(piece), 1, ...halves);
    cuttable.push(...halves.map((half) => ({ piece: half, share: shareOf(half) })));
  }
  return result;
}

/** Joins two lists of pieces, in the order of the search. */
export function merged(pieces: readonly Piece[], more: Iterable<Piece>): Piece[] {
  return [...pieces, ...more].sort((a, b) => comparePaths(a.path, b.path));
}
