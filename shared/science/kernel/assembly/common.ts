// What the host can call in every kernel but stability's, and the parts that all methods build on:
//
//   variant.ts         the constants that differ between lattices and grids
//   geometry.ts        sites, steps and distances (rings.ts: the lattice's shortest rings)
//   grid.ts            site -> residue
//   chain.ts           residue -> site, and the energy
//   walk.ts            grows a chain to start from
//   moves/             plans, makes and undoes moves
//   lowest.ts, met.ts  record the lowest folds that accepted moves pass through
//   effort.ts          counts the work done
//
// Each method has an entry file in this folder, such as temper.ts or exact.ts, which starts with an
// overview. ../compile.mjs says which entry files go into which kernel.

import { bonds, contactMatrix, energy, kinds, sites, writeBonds } from './chain';
import { buildGeometry, stepVectors } from './geometry';
import { buildWalls } from './grid';
import { acceptMove } from './lowest';
import { applyMove, BLOCKED } from './moves/plan';
import { planPull } from './moves/pull';
import { buildRings } from './rings';
import { BOXED, WRAPS } from './variant';

export { defineSequence, loadBonds } from './chain';
export { spentSteps, takeEvaluations } from './effort';
export { forgetLowest, lowestEnergy, storeLowest } from './lowest';
export { storeMet, watchFolds } from './met';
export { randomAllowance as drawAllowance, randomFraction, seedStream } from './random';
export { temperByPulls, temperByRegrowth } from './temper';
export { growWalk } from './walk';

export function stepVectorsAddress(): usize {
  return stepVectors.address;
}

export function kindsAddress(): usize {
  return kinds.address;
}

export function contactMatrixAddress(): usize {
  return contactMatrix.address;
}

export function bondsAddress(): usize {
  return bonds.address;
}

/** Call once, after filling the step vectors. */
export function defineLattice(): void {
  buildGeometry();
  buildRings();
  if (BOXED && !WRAPS) buildWalls();
}

export function storeBonds(): void {
  writeBonds(sites);
}

export function chainEnergy(): f64 {
  return f64(energy);
}

/** Makes one given pull move, if it is possible, so that the move set can be enumerated. */
export function pull(residue: i32, sense: i32, choice: i32): bool {
  const moved = planPull(residue, sense, choice);
  if (moved != BLOCKED) acceptMove(moved, applyMove(moved));
  return moved != BLOCKED;
}
