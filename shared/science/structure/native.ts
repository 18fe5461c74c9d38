import type { Point } from '../lattices/lattice.js';

/** The distance between neighbouring alpha carbons, and so the length of a lattice's bond. */
export const BOND_ANGSTROMS = 3.8;

/** A real structure: for each residue its alpha carbon in Å, if that was seen. */
export type Native = readonly (Point | undefined)[];

const PER_ANGSTROM = 1000;

/** As it is stored and sent: for each residue that was seen, its index, then x, y and z in 0.001 Å. */
export function packNative(native: Native): number[] {
  return native.flatMap((point, residue) =>
    point ? [residue, ...point.map((value) => Math.round(value * PER_ANGSTROM) + 0)] : [],
  );
}

/** Undefined unless at least two residues were seen. */
export function unpackNative(
  packed: readonly number[] | undefined,
  residues: number,
): Native | undefined {
  const native = Array.from({ length: residues }, (): Point | undefined => undefined);
  for (let at = 0; packed && at + 3 < packed.length; at += 4) {
    const [residue, x, y, z] = packed.slice(at, at + 4);
    if (residue in native) native[residue] = [x / PER_ANGSTROM, y / PER_ANGSTROM, z / PER_ANGSTROM];
  }
  return native.filter(Boolean).length < 2 ? undefined : native;
}
