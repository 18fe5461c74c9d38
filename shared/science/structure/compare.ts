// How near a fold is to a real structure. Only the residues that the structure shows, the seen
// residues, count.

import type { Lattice, Point } from '../lattices/lattice.js';
import { type Conformation, fromCoordinates, toCoordinates } from '../model/conformation.js';
import { BOND_ANGSTROMS, type Native } from './native.js';
import { moved, superpose } from './superpose.js';

/** In Å. */
export interface Distances {
  /** The root mean square distance between matching alpha carbons, after the best superposition. */
  crmsd: number;
  /** The root mean square difference between matching distances, over all pairs of alpha carbons. */
  drmsd: number;
}

export function angstromsPerUnit({ bondLength }: Lattice): number {
  return BOND_ANGSTROMS / bondLength;
}

export function seenIn(native: Native): number[] {
  return native.flatMap((point, residue) => (point ? [residue] : []));
}

/**
 * The structure's coordinates in the lattice's units. A residue that was not seen is put at the
 * origin.
 */
export function inLatticeUnits(lattice: Lattice, native: Native): Float64Array {
  return Float64Array.from(
    native.flatMap((point) => point ?? [0, 0, 0]),
    (value) => value / angstromsPerUnit(lattice),
  );
}

export function sitesOf(lattice: Lattice, conformation: Conformation): Float64Array {
  return Float64Array.from(toCoordinates(lattice, conformation).flat());
}

function superposed(
  lattice: Lattice,
  conformation: Conformation,
  native: Native,
): ReturnType<typeof superpose> {
  return superpose(inLatticeUnits(lattice, native), sitesOf(lattice, conformation), seenIn(native));
}

/**
 * The fold or its mirror image, whichever is nearer to the structure. Both have the same energy, so
 * no model can tell them apart.
 */
export function nearerImage(
  lattice: Lattice,
  conformation: Conformation,
  native: Native,
): Conformation {
  const image = fromCoordinates(
    lattice,
    toCoordinates(lattice, conformation).map(([x, y, z]) => [y, x, z]),
  );
  const [own, other] = [conformation, image].map((one) => superposed(lattice, one, native).rmsd);
  return other < own - 1e-6 ? image : conformation;
}

export function distancesOf(
  lattice: Lattice,
  conformation: Conformation,
  native: Native,
): Distances {
  const [real, sites, seen] = [
    inLatticeUnits(lattice, native),
    sitesOf(lattice, conformation),
    seenIn(native),
  ];
  const apart = (points: Float64Array, a: number, b: number): number => {
    const [x, y, z] = [
      points[3 * a] - points[3 * b],
      points[3 * a + 1] - points[3 * b + 1],
      points[3 * a + 2] - points[3 * b + 2],
    ];
    return Math.sqrt(x * x + y * y + z * z);
  };
  let squares = 0;
  for (let a = 1; a < seen.length; a++) {
    for (let b = 0; b < a; b++) {
      squares += (apart(real, seen[a], seen[b]) - apart(sites, seen[a], seen[b])) ** 2;
    }
  }
  const pairs = (seen.length * (seen.length - 1)) / 2;
  const rounded = (units: number): number => Number((units * angstromsPerUnit(lattice)).toFixed(3));
  return {
    crmsd: rounded(superpose(real, sites, seen).rmsd),
    drmsd: rounded(Math.sqrt(squares / pairs)),
  };
}

/** The real structure laid over the fold, in the lattice's units. */
export function overlay(
  lattice: Lattice,
  conformation: Conformation,
  native: Native,
): (Point | undefined)[] {
  const points = moved(superposed(lattice, conformation, native), inLatticeUnits(lattice, native));
  return native.map(
    (point, at) => point && [points[3 * at], points[3 * at + 1], points[3 * at + 2]],
  );
}
