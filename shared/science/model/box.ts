// A box that a fold must fit, in any orientation.

import { InputError } from '../../errors.js';
import { plural } from '../../text.js';
import { directionOf, type Lattice, type Point } from '../lattices/lattice.js';
import type { Conformation } from './conformation.js';

/** Its three sides in sites, longest first. A flat box ends in 1. */
export type Box = readonly [longest: number, middle: number, shortest: number];

/** The value that tells the kernel that there is no box. */
export const NO_BOX: Box = [0, 0, 0];

const longestFirst = ([a, b = 1, c = 1]: readonly number[]): Box => {
  const [longest, middle, shortest] = [a, b, c].sort((x, y) => y - x);
  return [longest, middle, shortest];
};

/** Parses text such as "4x4x3". Undefined if the text has another form. */
export function parseSides(text: string): number[] | undefined {
  const sides = text.split(/[x×]/i);
  const isValid =
    [2, 3].includes(sides.length) && sides.every((side) => /^\s*[1-9]\d{0,3}\s*$/.test(side));
  return isValid ? sides.map(Number) : undefined;
}

export function volumeOf([longest, middle, shortest]: Box): number {
  return longest * middle * shortest;
}

export function describeBox(box: Box, { dimensions }: Lattice): string {
  return box.slice(0, dimensions).join('x');
}

/** Refuses a box that does not suit the lattice, or that cannot hold the chain. */
export function boxFor(text: string, lattice: Lattice, residues: number): Box {
  if (!lattice.tuning.confined) {
    throw new InputError(
      `a box needs the square or the cubic lattice, not ${lattice.name}; change --lattice, or leave out --box`,
    );
  }
  const sides = parseSides(text);
  if (sides?.length !== lattice.dimensions) {
    const remedy =
      lattice.dimensions === 2
        ? 'two sides, as in 6x6; for three, use --lattice cubic'
        : 'three sides, as in 3x3x3; for two, add --lattice square';
    throw new InputError(`a box on the ${lattice.name} lattice has ${remedy}`);
  }
  const box = longestFirst(sides);
  if (volumeOf(box) >= residues) return box;
  throw new InputError(
    `the box ${sides.join('x')} has ${plural(volumeOf(box), 'site')}, too few for ${residues} residues; give a larger --box`,
  );
}

/** How many sites a conformation spans along x, y and z. */
function extentsOf({ steps }: Lattice, conformation: Conformation): number[] {
  return [0, 1, 2].map((axis) => {
    let [at, low, high] = [0, 0, 0];
    for (const direction of conformation) {
      at += steps[direction][axis];
      low = Math.min(low, at);
      high = Math.max(high, at);
    }
    return high - low + 1;
  });
}

/** Turns a conformation so that its longest extent lies along x, and its shortest along z. */
export function lyingFlat(lattice: Lattice, conformation: Conformation): Conformation {
  const extents = extentsOf(lattice, conformation);
  const [a, b, c] = [0, 1, 2].sort((one, other) => extents[other] - extents[one]);
  const turned = lattice.steps.map((step) => directionOf(lattice, [step[a], step[b], step[c]]));
  return conformation.map((direction) => turned[direction]);
}

export function checkFit(box: Box, lattice: Lattice, conformation: Conformation): void {
  const needed = longestFirst(extentsOf(lattice, conformation));
  if (needed.every((side, axis) => side <= box[axis])) return;
  throw new InputError(
    `the fold spans ${describeBox(needed, lattice)} sites, so it does not fit the box ${describeBox(box, lattice)}; check the fold and --box`,
  );
}

/** A fold that fits: it goes back and forth along the rows of one layer after another. */
export function meanderIn([width, height]: Box, lattice: Lattice, residues: number): Conformation {
  return Uint8Array.from({ length: residues - 1 }, (_, bond) => {
    const row = Math.floor(bond / width);
    const layer = Math.floor(row / height);
    const sense = (count: number): number => 1 - 2 * (count % 2);
    const endsRow = (bond + 1) % width === 0;
    const turn: Point = (row + 1) % height === 0 ? [0, 0, 1] : [0, sense(layer), 0];
    return directionOf(lattice, endsRow ? turn : [sense(row), 0, 0]);
  });
}
