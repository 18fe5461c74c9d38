import type { ExactKernel } from '../kernel/kernel.js';
import type { Piece } from './pieces.js';

/** A stint is one call of the kernel, between two looks at the clock. It takes about a millisecond. */
const STEPS_OF_A_STINT = 300_000;

/** Runs one of the kernel's searches through a piece. Returns what is left when the time is up. */
export function walkPiece(
  kernel: ExactKernel,
  { path, fixed }: Piece,
  search: () => void,
  isTimeUp: () => boolean,
): Piece | undefined {
  const { calls } = kernel;
  kernel.words(calls.pathAddress(), path.length).set(path);
  let depth = path.length;
  do {
    calls.setOut(depth, fixed, STEPS_OF_A_STINT);
    search();
    depth = calls.haltDepth();
  } while (depth >= 0 && !isTimeUp());
  if (depth < 0) return undefined;
  return {
    path: [...kernel.words(calls.pathAddress(), depth)],
    widths: [...kernel.words(calls.widthsAddress(), depth)],
    fixed,
  };
}
