import type { ExactKernel, Kernels } from '../kernel/kernel.js';
import type { Protein } from '../model/protein.js';
import type { Piece } from './pieces.js';

/** About a millisecond, between looks at the clock. */
const STEPS_OF_A_STINT = 300_000;

export function exactKernel(kernels: Kernels, protein: Protein): ExactKernel {
  const kernel = kernels.exact(protein);
  const { symmetries } = protein.lattice;
  kernel.write(kernel.calls.turnsAddress(), Uint8Array.from(symmetries.flat()));
  kernel.calls.defineSymmetries(symmetries.length);
  return kernel;
}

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
