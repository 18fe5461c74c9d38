// What a fold comes to: the lines of --json, result.json, and the library's return values.

import { distancesOf, nearerImage } from '../../science/structure/compare.js';
import { unpackNative } from '../../science/structure/native.js';
import {
  type Conformation,
  type Fold,
  toCoordinates,
  toMoves,
} from '../../science/model/conformation.js';
import { fromMillionths, isBuiltIn } from '../../science/model/energy-model.js';
import type { LatticeName } from '../../science/lattices/lattice.js';
import { latticeNamed } from '../../science/lattices/lattices.js';
import type { ProteinSpec } from '../../science/model/protein.js';
import { inBatches } from '../../batches.js';
import type { Matrix } from './matrix.js';

export const RESULT_FORMAT_VERSION = 1;

export interface ScoreResult {
  formatVersion: number;
  id: string;
  /** The rest of the FASTA header, if there was any. */
  description?: string;
  sequence: string;
  lattice: LatticeName;
  /** A built-in model's name, or the name under which a matrix was given. */
  energyModel: string;
  /** Only for a model that is not built in. */
  matrix?: Matrix;
  /** Only if amino acids were mapped to H and P: those that counted as H. */
  hydrophobic?: string;
  /** Only if the fold had to fit a box: its sides, such as "4x4x3". */
  box?: string;
  energy: number;
  /** As LatPack and CPSP write them. */
  moves: string;
  /** Bonds have squared length 2 on FCC and the triangular lattice, and 3 on BCC and diamond. */
  coordinates: [number, number, number][];
  /** Only beside a real structure: in Å, between the alpha carbons, and between their distances. */
  crmsd?: number;
  drmsd?: number;
}

export interface NamedProtein extends ProteinSpec {
  name: string;
  description: string;
  /** As `packNative` gives it. */
  native?: number[];
}

/** Beside a real structure, of a fold and its mirror image the nearer. */
export function shownImage(spec: NamedProtein, { conformation }: Fold): Conformation {
  const native = spec.native && unpackNative(spec.native, spec.sequence.length);
  return native ? nearerImage(latticeNamed(spec.lattice), conformation, native) : conformation;
}

export function toScoreResult(spec: NamedProtein, fold: Fold): ScoreResult {
  const lattice = latticeNamed(spec.lattice);
  const native = spec.native && unpackNative(spec.native, spec.sequence.length);
  const conformation = shownImage(spec, fold);
  const { name, alphabet, contacts } = spec.energyModel;
  const matrix = isBuiltIn(spec.energyModel)
    ? undefined
    : { alphabet, rows: inBatches(contacts.map(fromMillionths), alphabet.length) };
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    id: spec.name,
    ...(spec.description ? { description: spec.description } : {}),
    sequence: spec.sequence,
    lattice: lattice.name,
    energyModel: name,
    ...(matrix ? { matrix } : {}),
    ...(spec.hydrophobic ? { hydrophobic: spec.hydrophobic } : {}),
    ...(spec.box ? { box: spec.box } : {}),
    energy: fromMillionths(fold.energy),
    moves: toMoves(lattice, conformation),
    coordinates: toCoordinates(lattice, conformation),
    ...(native && distancesOf(lattice, conformation, native)),
  };
}
