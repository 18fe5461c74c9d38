// The values that the build gives to the kernel's `declare const`s, for one lattice. Its geometry
// follows from its steps; the rest is in its `kernel` field.

import { directionOf, firstDirection, type Lattice, type Point } from '../lattices/lattice.js';

/** Counts the shortest rings that contain one bond, the bond in direction 0. */
function ringsOfABond(lattice: Lattice): number {
  const { steps, neighbours, shortestLoop } = lattice;
  const waysOn = (trail: readonly Point[]): number => {
    const [x, y, z] = trail[trail.length - 1];
    if (trail.length > shortestLoop) return Number(directionOf(lattice, [x, y, z]) === 0);
    const first = firstDirection(lattice, trail.length - 1);
    return steps
      .slice(first, first + neighbours)
      .map((step): Point => [x + step[0], y + step[1], z + step[2]])
      .filter((next) => !trail.some((point) => point.join() === next.join()))
      .reduce((ways, next) => ways + waysOn([...trail, next]), 0);
  };
  return waysOn([[0, 0, 0]]);
}

export function kernelConstants(lattice: Lattice): Record<string, number | boolean> {
  const { steps } = lattice;
  const packed = (axis: number): number =>
    steps.reduce((bits, step, direction) => bits | ((step[axis] + 1) << (2 * direction)), 0);
  return {
    NEIGHBOURS: lattice.neighbours,
    DIRECTIONS: steps.length,
    IS_FLAT: lattice.dimensions === 2,
    HAS_TRIANGLES: !lattice.isBipartite,
    HAS_PULL_MOVES: lattice.hasPullMoves,
    COORDINATES_OF_A_STEP: steps[0].filter(Boolean).length,
    STEPS_X: packed(0),
    STEPS_Y: packed(1),
    STEPS_Z: packed(2),
    BULGE_SITES: lattice.shortestLoop - 1,
    RINGS_OF_A_BOND: ringsOfABond(lattice),
    ...lattice.kernel,
  };
}
