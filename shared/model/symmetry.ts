import type { Conformation } from './conformation.js';
import { directionOf, type Lattice } from './lattice.js';

const AXIS_ORDERS = ['012', '021', '102', '120', '201', '210'].map((order) =>
  [...order].map(Number),
);
const symmetriesByLattice = new Map<Lattice, number[][]>();

/** The rotations and reflections of a lattice, each as a permutation of its directions. */
function symmetriesOf(lattice: Lattice): number[][] {
  const symmetries =
    symmetriesByLattice.get(lattice) ??
    AXIS_ORDERS.flatMap((order) =>
      Array.from({ length: 8 }, (_, flips) =>
        lattice.steps.map((step) => {
          const [x, y, z] = order.map((axis) => ((flips >> axis) & 1 ? -step[axis] : step[axis]));
          return directionOf(lattice, [x, y, z]);
        }),
      ),
    ).filter((permutation) => !permutation.includes(-1));
  symmetriesByLattice.set(lattice, symmetries);
  return symmetries;
}

/** Whether a rotation or reflection turns one conformation into the other. */
export function isSameShape(lattice: Lattice, a: Conformation, b: Conformation): boolean {
  return symmetriesOf(lattice).some((turned) => a.every((step, bond) => turned[step] === b[bond]));
}
