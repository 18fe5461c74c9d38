import { InputError } from '../errors.js';
import { listOf, quote } from '../text.js';

export type Point = [x: number, y: number, z: number];

export const LATTICE_NAMES = ['cubic', 'fcc', 'square'] as const;
export type LatticeName = (typeof LATTICE_NAMES)[number];

/** A direction is an index into `steps` and `moves`. The order is part of the wire format. */
export interface Lattice {
  name: LatticeName;
  steps: readonly Point[];
  /** The names that LatPack and CPSP give the steps. */
  moves: readonly string[];
  dimensions: 2 | 3;
  bondLength: number;
}

function defineLattice(name: LatticeName, stepsByMove: Record<string, Point>): Lattice {
  const steps = Object.values(stepsByMove);
  return {
    name,
    steps,
    moves: Object.keys(stepsByMove),
    dimensions: steps.some(([, , z]) => z !== 0) ? 3 : 2,
    bondLength: Math.hypot(...steps[0]),
  };
}

const PLANE: Record<string, Point> = { F: [1, 0, 0], B: [-1, 0, 0], R: [0, 1, 0], L: [0, -1, 0] };

export const LATTICES: Record<LatticeName, Lattice> = {
  cubic: defineLattice('cubic', { ...PLANE, U: [0, 0, 1], D: [0, 0, -1] }),
  // Here L is +y, though it is −y on the other lattices: so LatPack and CPSP have it.
  fcc: defineLattice('fcc', {
    FL: [1, 1, 0],
    FR: [1, -1, 0],
    FU: [1, 0, 1],
    FD: [1, 0, -1],
    BL: [-1, 1, 0],
    BR: [-1, -1, 0],
    BU: [-1, 0, 1],
    BD: [-1, 0, -1],
    LU: [0, 1, 1],
    LD: [0, 1, -1],
    RU: [0, -1, 1],
    RD: [0, -1, -1],
  }),
  square: defineLattice('square', PLANE),
};

export function latticeNamed(name: string): Lattice {
  const known = LATTICE_NAMES.find((candidate) => candidate === name);
  if (!known) {
    throw new InputError(`no lattice is called ${quote(name)}; use ${listOf(LATTICE_NAMES)}`);
  }
  return LATTICES[known];
}

/** The direction of a step, or −1 if the lattice has no such step. */
export function directionOf(lattice: Lattice, [x, y, z]: Point): number {
  return lattice.steps.findIndex((step) => step[0] === x && step[1] === y && step[2] === z);
}
