// The host's side of the kernel for exact stability. Its memory grows with one ensemble's circuit and
// never shrinks, so each ensemble gets an instance of its own.

import type { Lattice } from '../lattices/lattice.js';
import { type Box, NO_BOX } from '../model/box.js';
import type { StabilityCalls } from './calls.js';
import { instantiate, type KernelModules, moduleName } from './kernel.js';

export function openStabilityKernel(
  modules: KernelModules,
  lattice: Lattice,
  residues: number,
  box: Box = NO_BOX,
): StabilityCalls {
  const calls = instantiate(modules[moduleName('stability', lattice)]) as StabilityCalls;
  const { buffer } = calls.memory;
  new Int32Array(buffer, calls.stepVectorsAddress()).set(lattice.steps.flat());
  new Uint8Array(buffer, calls.turnsAddress()).set(lattice.symmetries.flat());
  calls.buildGeometry();
  calls.defineSymmetries(lattice.symmetries.length);
  calls.defineWalks(residues, ...box);
  return calls;
}
