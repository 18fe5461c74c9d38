import type { Tuning } from './tuning.js';

export type Point = [x: number, y: number, z: number];

export const LATTICE_NAMES = ['cubic', 'fcc', 'square'] as const;
export type LatticeName = (typeof LATTICE_NAMES)[number];

/** All that must be said of a lattice. */
interface LatticeDefinition {
  name: LatticeName;
  /** By the names that LatPack and CPSP give them. The order is part of the wire format. */
  steps: Record<string, Point>;
  /** Only an even and an odd residue can touch. */
  isBipartite: boolean;
  /** Its rotations and reflections. Any that do not map the steps onto themselves are dropped. */
  symmetries: readonly Symmetry[];
  tuning: Tuning;
}

/** A direction is an index into `steps` and `moves`. */
export interface Lattice extends Omit<LatticeDefinition, 'steps' | 'symmetries'> {
  steps: readonly Point[];
  moves: readonly string[];
  /** Each as a permutation of the directions. */
  symmetries: readonly (readonly number[])[];
  dimensions: 2 | 3;
  bondLength: number;
}

type Symmetry = (point: Point) => Point;

/** The 48 ways to reorder and reflect the axes. */
export const SYMMETRIES_OF_A_CUBE = ['012', '021', '102', '120', '201', '210'].flatMap((order) =>
  Array.from({ length: 8 }, (_, flips): Symmetry => (point) => {
    const [x, y, z] = Array.from(order, Number).map((axis) =>
      (flips >> axis) & 1 ? -point[axis] : point[axis],
    );
    return [x, y, z];
  }),
);

/** The direction of a step, or −1 if the lattice has no such step. */
export function directionOf({ steps }: Pick<Lattice, 'steps'>, [x, y, z]: Point): number {
  return steps.findIndex((step) => step[0] === x && step[1] === y && step[2] === z);
}

export function defineLattice(definition: LatticeDefinition): Lattice {
  const steps = Object.values(definition.steps);
  return {
    ...definition,
    steps,
    moves: Object.keys(definition.steps),
    symmetries: definition.symmetries
      .map((turn) => steps.map((step) => directionOf({ steps }, turn(step))))
      .filter((permutation) => !permutation.includes(-1)),
    dimensions: steps.some(([, , z]) => z !== 0) ? 3 : 2,
    bondLength: Math.hypot(...steps[0]),
  };
}
