// Reads a fold: moves, coordinates, Firefold's JSON, or an XYZ, PDB or mmCIF file of a lattice walk.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { parseDecimal } from '../../text.js';
import { type Conformation, fromCoordinates, fromMoves } from '../../science/model/conformation.js';
import { directionOf, type Lattice, type Point } from '../../science/lattices/lattice.js';
import { readAnnotations } from './atoms.js';
import { fromAbsoluteMoves, fromProspr, fromTurns } from './move-strings.js';
import { type Entry, sequenceOf } from './structures/entry.js';
import { latticeSequence, readEntry } from './structures/structures.js';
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
  // Diamond has two kinds of site. A quarter turn takes a walk from the second kind to the first.
  const startsOnSecond = directionOf(lattice, points[1]) >= lattice.neighbours;
  return fromCoordinates(lattice, startsOnSecond ? points.map(([x, y, z]) => [-y, x, z]) : points);
}

/** By the axes along which the bonds run. Undefined for the cubic and square lattices. */
function latticeOf(positions: readonly Point[]): string | undefined {
  const signsOf = (bond: number): number[] =>
    positions[bond + 1]
      .map((v, axis) => v - positions[bond][axis])
      .filter((length) => Math.abs(length) > TOLERANCE)
      .map(Math.sign);
  if (signsOf(0).length < 3) return signsOf(0).length === 2 ? 'fcc' : undefined;
  const kindOf = (bond: number): number => signsOf(bond).reduce((a, b) => a * b, (-1) ** bond);
  return positions.slice(1).every((_, bond) => kindOf(bond) === kindOf(0)) ? 'diamond' : 'bcc';
}

function fromPositions(positions: readonly Point[], annotated: string): GivenFold {
  if (positions.length < LIMITS.minResidues || positions.length > LIMITS.maxResidues) {
    throw new InputError(`it has ${positions.length} alpha carbons; a fold has 2 to 5,000`);
  }
  const { version, lattice, model, hydrophobic } = readAnnotations(annotated);
  checkVersion(version);
  return {
    lattice: lattice ?? latticeOf(positions),
    energyModel: model,
    hydrophobic,
    conformationOn: (on) => snapToLattice(on, positions),
  };
}

/** Whether every coordinate is about a whole number of the first bond's shortest part from the start. */
function isOnLattice(positions: readonly Point[]): boolean {
  const unit = Math.min(
    ...positions[1]
      .map((v, axis) => Math.abs(v - positions[0][axis]))
      .filter((length) => length > TOLERANCE),
  );
  return positions.every((point) =>
    point.every((v, axis) => Math.abs(Math.sin((Math.PI * (v - positions[0][axis])) / unit)) < 0.5),
  );
}

function fromEntry(entry: Entry): GivenFold {
  const [chain] = entry.chains;
  const positions = chain.seen.map(({ position }) => position);
  const fold = fromPositions(positions, entry.notes);
  if (!isOnLattice(positions.slice(0, 9))) {
    throw new InputError(
      'it is a real structure, not a lattice fold; use "firefold fit" to put it on a lattice, or --native to compare with it',
    );
  }
  if (entry.hasSideChains) {
    throw new InputError(
      'it is a side-chain model, with two beads a residue, and Firefold has one; give a backbone model',
    );
  }
  if (entry.chains.length > 1) throw new InputError('it has several chains; give a file with one');
  const id = /^Sequence:|^$/.test(entry.title) ? undefined : entry.title.split(' ')[0];
  return {
    ...fold,
    id,
    sequence: latticeSequence(entry, chain) ?? sequenceOf({ ...chain, deposited: '' }),
  };
}

/** Pairs or triples of numbers, in brackets or each on its own line. Undefined if the text is not that. */
function readCoordinates(lines: readonly string[]): GivenFold | undefined {
  const text = lines.join('\n').replaceAll('\u2212', '-');
  const groups = text.match(/[([][^()[\]]*[)\]]/g) ?? [];
  const parts = groups.length > 1 ? groups : text.split(/;(?=[^;\n]*,)|\n/);
  const rows = parts
    .map((part) => part.match(/[^\s,;()[\]]+/g) ?? [])
    .filter((cells) => cells.some((cell) => /\d/.test(cell)));
  const isCounted =
    rows.length > 2 &&
    rows.every(([first], at) => Number(first) === Number(rows[0][0]) + at) &&
    rows[0].length > 3;
  const numbers = rows.map((cells) =>
    cells
      .slice(Number(isCounted))
      .map(parseDecimal)
      .filter((value) => !Number.isNaN(value)),
  );
  const width = numbers.at(0)?.length ?? 0;
  if (
    numbers.length < 2 ||
    width < 2 ||
    width > 3 ||
    numbers.some(({ length }) => length !== width)
  ) {
    return undefined;
  }
  const positions = numbers.map(([x, y, z = 0]): Point => [x, y, z]);
  // A prospr list in rows of two or three has no zero but its last, and takes no unit steps.
  const isUnitStep = (point: Point, at: number): boolean =>
    at === 0 || point.every((v, axis) => Math.abs(v - positions[at - 1][axis]) <= 1);
  const mayBeProspr = numbers
    .flat()
    .slice(0, -1)
    .every((value) => [1, 2, 3].includes(Math.abs(value)));
  if (mayBeProspr && !positions.every(isUnitStep)) return undefined;
  const letters = rows.map((cells) => cells.find((cell) => /^[A-Z]$/.test(cell)) ?? '').join('');
  return {
    ...fromPositions(positions, ''),
    sequence: letters.length === rows.length ? letters : undefined,
  };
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
  // Qiskit puts the residue where the element should be.
  const hasElements = rows.every(([element]) => /^[CNOS]$/.test(element));
  const letters = rows.map((row) => row.at(4) ?? (hasElements ? '' : row[0])).join('');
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

/** A residue and its prospr move on each row, between a header and a score that may both be absent. */
function readMoveTable(lines: readonly string[]): GivenFold | undefined {
  const rows = lines
    .filter((line, at) => at > 0 || !/amino.*fold/i.test(line))
    .filter((line) => !/^(?:\d+[,;\t])?"?score\b/i.test(line))
    .map((line) => /^(?:"?\d+"?[,;\t ]+)?"?([A-Z])"?[,;\t ]+"?([+-]?[0-3])"?$/.exec(line));
  if (rows.length < LIMITS.minResidues || rows.at(-1)?.[2] !== '0' || rows.includes(null)) {
    return undefined;
  }
  return {
    sequence: rows.map((row) => row?.[1]).join(''),
    conformationOn: (lattice) => fromProspr(lattice, rows.map((row) => row?.[2]).join()),
  };
}

/** The sequence in an XYZ file or a table of moves. Undefined for any other text. */
export function sequenceOfFoldFile(text: string): string | undefined {
  const start = text.slice(0, 1000).trimStart();
  const isXyz = /^\d+ *\n.*\n *[A-Z]+(?:[ \t]+-?\d[\d.e+-]*){3}/.test(start);
  return isXyz || /^\W*amino\W+fold\W*\n/i.test(start) ? parseFold(text).sequence : undefined;
}

/** `isRelative` says that a move string is turns. */
export function parseFold(text: string, isRelative = false): GivenFold {
  const entry = text.trimStart().startsWith('{') ? undefined : readEntry(text);
  if (entry) return fromEntry(entry);
  if (text.length > MAX_CHARACTERS) {
    throw new InputError('it is too long for a fold; check the file');
  }
  const lines = Array.from(contentLines(text), (line) => line.text);
  const first = lines.at(0) ?? '';
  if (first === '') throw new InputError('the fold is empty; give moves such as FRB');
  if (first.startsWith('{')) return readJson(text);
  if (/^\d+$/.test(first) && lines.some((line) => /^[A-Za-z]+\s+-?\d/.test(line))) {
    return readXyz(text);
  }
  const moves = lines.join(' ').replaceAll('\u2212', '-');
  const letters = isRelative ? fromTurns : fromAbsoluteMoves;
  const isProspr = /^[[(\s]*[+-]?\d/.test(moves);
  return (
    readMoveTable(lines) ??
    readCoordinates(lines) ?? {
      conformationOn: (lattice) => (isProspr ? fromProspr : letters)(lattice, moves),
    }
  );
}
