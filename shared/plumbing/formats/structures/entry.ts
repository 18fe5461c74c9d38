// What PDB and mmCIF files both come to: the protein chains of the first model.

import { InputError } from '../../../errors.js';
import type { Point } from '../../../science/lattices/lattice.js';
import type { Native } from '../../../science/structure/native.js';
import { quote } from '../../../text.js';

/** Alpha carbons further apart than this, in Å, are not neighbours in the chain. */
const LONGEST_BOND = 4.5;
/** A peptide bond is 1.33 Å long, and unbonded atoms keep about 3 Å apart. */
const LONGEST_PEPTIDE_BOND = 2.3;
/** Beyond this, in Å, a coordinate could not be stored. */
const FARTHEST = 1e6;

/** A residue with an alpha carbon. */
export interface SeenResidue {
  name: string;
  letter: string;
  position: Point;
  /** Its place in the deposited sequence, from 0, if the file says. */
  place?: number;
  /** Other residues that the file gives as alternatives at this place. */
  otherNames?: string[];
  /** The two atoms of its peptide bonds, if the file has them. */
  nitrogen?: Point;
  carbon?: Point;
}

export interface Chain {
  id: string;
  /** Empty if the file has no sequence for it. */
  deposited: string;
  seen: SeenResidue[];
}

export interface Entry {
  /** Its code or name; empty if it has none. */
  id: string;
  title: string;
  /** Its remarks or comments. */
  notes: string;
  hasSideChains: boolean;
  chains: Chain[];
  /** What was mended or left out in reading it. */
  warnings: string[];
}

export function positionOf(values: readonly string[], atom: string): Point {
  const [x, y, z] = values.map((value) => (value.trim() ? Number(value) : NaN));
  if ([x, y, z].every((value) => Math.abs(value) < FARTHEST)) return [x, y, z];
  throw new InputError(
    `the coordinates of atom ${quote(atom.trim())} are not numbers; check that the file is whole`,
  );
}

export function sequenceOf({ deposited, seen }: Chain): string {
  return deposited || seen.map(({ letter }) => letter).join('');
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

export function areBonded(a: Point, b: Point): boolean {
  return distance(a, b) <= LONGEST_BOND;
}

/** Whether `next` follows `residue` in a chain, by their atoms' distances. */
export function isLinked(
  residue?: Omit<SeenResidue, 'letter'>,
  next?: Omit<SeenResidue, 'letter'>,
): boolean {
  if (!residue || !next || !areBonded(residue.position, next.position)) return false;
  const [carbon, nitrogen] = [residue.carbon, next.nitrogen];
  return !carbon || !nitrogen || distance(carbon, nitrogen) <= LONGEST_PEPTIDE_BOND;
}

export const OTHER_CAUSES_OF_A_BREAK =
  'two chains need a TER between them, and a frame that is wrapped by its periodic box needs its CRYST1';

/** The first residue that is too far from the one before it, or −1. */
export function firstBreak(points: Native): number {
  return points.findIndex((point, at) => point && !areBonded(point, points[at - 1] ?? point));
}

/** By residue of `sequence`. `places` has one for each of the points, or −1. */
export function placed(sequence: string, points: Native, places: readonly number[]): Native {
  const native = Array.from(sequence, (): Point | undefined => undefined);
  places.forEach((place, at) => {
    if (place in native) native[place] = points[at];
  });
  return native;
}
