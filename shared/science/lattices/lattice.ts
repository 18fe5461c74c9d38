import type { Packing } from './packing.js';
import type { Tuning } from './tuning.js';

export type Point = [x: number, y: number, z: number];

export const LATTICE_NAMES = ['cubic', 'fcc', 'square', 'triangular', 'bcc', 'diamond'] as const;
export type LatticeName = (typeof LATTICE_NAMES)[number];

/** What a lattice's file provides. `defineLattice` derives the rest. */
interface LatticeDefinition {
  name: LatticeName;
  /**
   * The steps to a site's neighbours, by the names that LatPack and CPSP give them. The order is
   * part of the wire format. With two sublattices, even residues take the first set of steps and
   * odd residues the second.
   */
  steps: readonly Record<string, Point>[];
  /** Only an even and an odd residue can touch. */
  isBipartite: boolean;
  /** The fewest bonds between two residues that are in contact. */
  shortestLoop: number;
  /** About the factor by which each further residue multiplies the number of conformations. */
  connectiveConstant: number;
  /** The longest chain whose folds `stability` can list in two minutes on two cores, and in 2 GB. */
  mostEnumeratedResidues: number;
  /** Whether the literature has pull moves for it, which firefly needs. */
  hasPullMoves: boolean;
  packing: Packing;
  /** Rotations and reflections. Any that do not map the steps onto themselves are dropped. */
  symmetries: readonly Symmetry[];
  tuning: Tuning;
  /**
   * Constants that are compiled into the kernel. Each is explained at its `declare const` there.
   */
  kernel: Readonly<Record<string, number>>;
}

/** A direction is an index into `steps` and `moves`. */
export interface Lattice extends Omit<LatticeDefinition, 'steps' | 'symmetries'> {
  steps: readonly Point[];
  moves: readonly string[];
  /** The number of neighbours of a site. */
  neighbours: number;
  /** Each as a permutation of the directions. The first is the identity. */
  symmetries: readonly (readonly number[])[];
  dimensions: 2 | 3;
  bondLength: number;
}

type Symmetry = (point: Point) => Point;

/** The 48 ways to reorder and reflect the axes. */
export const SYMMETRIES_OF_A_CUBE = ['012', '021', '102', '120', '201', '210'].flatMap((order) => {
  const [a, b, c] = Array.from(order, Number);
  return Array.from({ length: 8 }, (_, flips): Symmetry => {
    const signs = [1, 2, 4].map((bit) => (flips & bit ? -1 : 1));
    return (point) => [signs[a] * point[a], signs[b] * point[b], signs[c] * point[c]];
  });
});

/** The direction of a step, or −1 if the lattice has no such step. */
export function directionOf({ steps }: Pick<Lattice, 'steps'>, [x, y, z]: Point): number {
  return steps.findIndex((step) => step[0] === x && step[1] === y && step[2] === z);
}

/**
 * The first direction that a residue's bond to the next can take. The bond has `neighbours`
 * consecutive directions to choose from.
 */
export function firstDirection({ steps, neighbours }: Lattice, residue: number): number {
  return (residue * neighbours) % steps.length;
}

/** Projects a point of a flat lattice onto the page, in units of one bond. */
export function onPage(
  { steps, bondLength }: Lattice,
  [x, y, z]: Readonly<Point>,
): [right: number, up: number] {
  if (steps.every((step) => step[2] === 0)) return [x, y];
  return [(x - y) / Math.SQRT2 / bondLength, (x + y - 2 * z) / Math.sqrt(6) / bondLength];
}

function permutationsOf(
  symmetries: readonly Symmetry[],
  steps: readonly Point[],
  neighbours: number,
): number[][] {
  const permutations = symmetries
    .map((symmetry) => steps.map((step) => directionOf({ steps }, symmetry(step))))
    .filter((permutation) => !permutation.includes(-1) && permutation[0] < neighbours);
  // Drop duplicates: on a flat lattice, two symmetries may differ only outside its plane.
  return [
    ...new Map(permutations.map((permutation) => [permutation.join(), permutation])).values(),
  ];
}

export function defineLattice(definition: LatticeDefinition): Lattice {
  const steps = definition.steps.flatMap((set) => Object.values(set));
  const neighbours = steps.length / definition.steps.length;
  let symmetries: Lattice['symmetries'] | undefined;
  return {
    ...definition,
    steps,
    moves: definition.steps.flatMap((set) => Object.keys(set)),
    neighbours,
    // Computed on first use, because every thread defines every lattice and few need symmetries.
    get symmetries() {
      return (symmetries ??= permutationsOf(definition.symmetries, steps, neighbours));
    },
    dimensions:
      steps.every(([, , z]) => z === 0) || steps.every(([x, y, z]) => x + y + z === 0) ? 2 : 3,
    bondLength: Math.hypot(...steps[0]),
  };
}
