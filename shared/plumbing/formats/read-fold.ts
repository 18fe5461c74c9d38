// Reads a fold as a move string, a prospr list, or Firefold's JSON, XYZ or PDB.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Conformation, fromCoordinates, fromMoves } from '../../science/model/conformation.js';
import { directionOf, type Lattice, type Point } from '../../science/lattices/lattice.js';
import { quote } from '../../text.js';
import { readAnnotations, residueNames } from './atoms.js';
import { contentLines } from './decode.js';
import type { Matrix } from './matrix.js';
import { RESULT_FORMAT_VERSION } from './result.js';

/** A fold, and what its file says about it. */
export interface GivenFold {
  id?: string;
  description?: string;
  sequence?: string;
  lattice?: string;
  energyModel?: string;
  matrix?: Matrix;
  hydrophobic?: string;
  conformationOn(lattice: Lattice): Conformation;
}

const MAX_CHARACTERS = 2_000_000;
/** How far a coordinate may be from its lattice point, in steps. */
const TOLERANCE = 0.05;

function checkVersion(version: unknown): void {
  if (typeof version === 'object' || !(Number(version) > RESULT_FORMAT_VERSION)) return;
  throw new InputError(
    `it has format version ${Number(version)}, which is newer; upgrade Firefold`,
  );
}

/** Bond by bond and at any scale, so that neither rounding nor the unit matters. */
function snapToLattice(lattice: Lattice, positions: readonly Point[]): Conformation {
  const bondOf = (bond: number): number[] =>
    positions[bond + 1].map((v, axis) => v - positions[bond][axis]);
  const unit = Math.hypot(...bondOf(0)) / lattice.bondLength;
  const points: Point[] = [[0, 0, 0]];
  for (let bond = 0; bond < positions.length - 1; bond++) {
    const [x, y, z] = bondOf(bond).map((length, axis) => {
      const steps = Math.round(length / unit);
      return Math.abs(length / unit - steps) < TOLERANCE ? points[bond][axis] + steps : NaN;
    });
    points.push([x, y, z]);
  }
  return fromCoordinates(lattice, points);
}

function fromPositions(positions: readonly Point[], annotated: string): GivenFold {
  if (positions.length < LIMITS.minResidues || positions.length > LIMITS.maxResidues) {
    throw new InputError(`it has ${positions.length} alpha carbons; a fold has 2 to 5,000`);
  }
  const { version, lattice, model, hydrophobic } = readAnnotations(annotated);
  checkVersion(version);
  const axesMoved = positions[1].filter((v, axis) => Math.abs(v - positions[0][axis]) > TOLERANCE);
  return {
    lattice: lattice ?? (axesMoved.length === 2 ? 'fcc' : undefined),
    energyModel: model,
    hydrophobic,
    conformationOn: (on) => snapToLattice(on, positions),
  };
}

function readPdb(lines: readonly string[]): GivenFold {
  const modelEnd = lines.findIndex((line) => line.startsWith('ENDMDL'));
  const atoms = (modelEnd < 0 ? lines : lines.slice(0, modelEnd)).filter(
    (line) => /^(?:ATOM|HETATM)/.test(line) && line.slice(12, 16).trim() === 'CA',
  );
  const positions = atoms.map((line): Point => {
    const [x, y, z] = [30, 38, 46].map((start) => parseFloat(line.slice(start, start + 8)));
    return [x, y, z];
  });
  const remarks = lines.filter((line) => line.startsWith('REMARK')).join('\n');
  const names = atoms.map((line) => line.slice(17, 20));
  const { residues } = readAnnotations(remarks);
  const isClasses = residues ? residues === 'classes' : names.every((name) => /LEU|HIS/.test(name));
  const letters = Object.entries(residueNames(isClasses));
  const sequence = names
    .map((name) => letters.find(([, known]) => known === name)?.[0] ?? 'X')
    .join('');
  const id = lines.find((line) => line.startsWith('TITLE'))?.split(/\s+/)[1];
  return { ...fromPositions(positions, remarks), id, sequence };
}

function readXyz(text: string): GivenFold {
  const [count, comment, ...rest] = text.trim().split('\n');
  const rows = rest.map((line) => line.trim().split(/\s+/)).filter(([element]) => element);
  if (rows.length !== Number(count)) {
    throw new InputError(
      `it announces ${Number(count)} atoms but has ${rows.length}; check that it is whole`,
    );
  }
  const positions = rows.map(([, x, y, z]): Point => [Number(x), Number(y), Number(z)]);
  const letters = rows.map((row) => row.at(4) ?? '').join('');
  const sequence = /^[A-Z]+$/.test(letters) && letters.length === rows.length ? letters : undefined;
  return { ...fromPositions(positions, comment), sequence };
}

function readJson(text: string): GivenFold {
  let fields: Record<string, unknown>;
  try {
    fields = JSON.parse(text) as Record<string, unknown>;
  } catch {
    throw new InputError(
      'it is not one whole JSON object; give a result.json or one line of --json',
    );
  }
  checkVersion(fields.formatVersion);
  const textOf = (key: string): string | undefined => {
    const value = fields[key];
    return typeof value === 'string' ? value : undefined;
  };
  const moves = textOf('moves');
  if (moves === undefined) {
    throw new InputError('it has no "moves"; give a result.json of Firefold');
  }
  const keys = ['id', 'description', 'sequence', 'lattice', 'energyModel', 'hydrophobic'];
  return {
    ...Object.fromEntries(keys.map((key) => [key, textOf(key)])),
    matrix: fields.matrix as Matrix | undefined,
    conformationOn: (lattice) => fromMoves(lattice, moves),
  };
}

function fromProspr(lattice: Lattice, list: string): Conformation {
  const moves = list.match(/[^\s,;[\]()]+/g) ?? [];
  // prospr's own state ends with a 0 for the last residue.
  if (moves.at(-1) === '0') moves.pop();
  return Uint8Array.from(moves, (move, bond) => {
    const [x, y, z] = [1, 2, 3].map((axis) =>
      Math.abs(Number(move)) === axis ? Math.sign(Number(move)) : 0,
    );
    const direction = directionOf(lattice, [x, y, z]);
    if (direction >= 0) return direction;
    throw new InputError(
      `move ${bond + 1} is ${quote(move)}, which the ${lattice.name} lattice lacks; ` +
        'prospr lists have ±1 and ±2 on the square lattice, and ±3 too on the cubic',
    );
  });
}

export function parseFold(text: string): GivenFold {
  if (text.length > MAX_CHARACTERS) {
    throw new InputError('it is too long for a fold; check the file');
  }
  const lines = Array.from(contentLines(text), (line) => line.text);
  const first = lines.at(0) ?? '';
  if (first === '') throw new InputError('the fold is empty; give moves such as FRB');
  if (first.startsWith('{')) return readJson(text);
  if (first.startsWith('data_')) {
    throw new InputError('mmCIF is written but not read; give the PDB file');
  }
  if (lines.some((line) => /^(?:ATOM|HETATM)\s*\d/.test(line))) return readPdb(lines);
  if (/^\d+$/.test(first) && lines.some((line) => /^[A-Za-z]+\s+-?\d/.test(line))) {
    return readXyz(text);
  }
  const moves = lines.join(' ').replaceAll('\u2212', '-');
  const isProspr = /^[[(\s]*[+-]?\d/.test(moves);
  return { conformationOn: (lattice) => (isProspr ? fromProspr : fromMoves)(lattice, moves) };
}
