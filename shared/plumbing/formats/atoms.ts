// What PDB, mmCIF and XYZ have in common: one alpha carbon per residue, 3.8 Å apart.

import type { Point } from '../../science/lattices/lattice.js';
import { LATTICES } from '../../science/lattices/lattices.js';
import { isClassAlphabet } from '../../science/model/residue-classes.js';
import { THREE_LETTER_CODES } from '../../science/model/residues.js';
import { BOND_ANGSTROMS } from '../../science/structure/native.js';
import { printable } from '../../text.js';
import type { ScoreResult } from './result.js';

const AMINO_ACID_NAMES: Readonly<Record<string, string>> = {
  ...THREE_LETTER_CODES,
  ...{ B: 'ASX', J: 'XLE', O: 'PYL', U: 'SEC', X: 'UNK', Z: 'GLX' },
};
/** Stand-ins for residue classes. H as LEU and P as HIS is LatPack's convention. */
const CLASS_NAMES: Readonly<Record<string, string>> = { H: 'LEU', P: 'HIS', N: 'ASP', X: 'SER' };

/** The residue names for a sequence of classes or of amino acids, by letter. */
export function residueNames(isClasses: boolean): Readonly<Record<string, string>> {
  return isClasses ? CLASS_NAMES : AMINO_ACID_NAMES;
}

/** Whether H and P in the sequence mean hydrophobic and polar, not histidine and proline. */
function isClassSequence({ hydrophobic, matrix, energyModel }: ScoreResult): boolean {
  return !hydrophobic && (matrix ? isClassAlphabet(matrix.alphabet) : energyModel.startsWith('hp'));
}

export interface Atom {
  letter: string;
  residueName: string;
  position: Point;
}

/** No coordinate is negative, which leaves the PDB's fixed columns the most room. */
export function atomsOf(result: ScoreResult): Atom[] {
  const scale = BOND_ANGSTROMS / LATTICES[result.lattice].bondLength;
  const corner = [0, 1, 2].map((axis) =>
    Math.min(...result.coordinates.map((point) => point[axis])),
  );
  const names = residueNames(isClassSequence(result));
  return result.coordinates.map((point, residue) => {
    const [x, y, z] = point.map((value, axis) => (value - corner[axis]) * scale);
    const letter = result.sequence[residue];
    return { letter, residueName: names[letter], position: [x, y, z] };
  });
}

/** These formats are ASCII, and read by column. */
export function ascii(text: string): string {
  return printable(text).replace(/[^ -~]/gu, '?');
}

/** What `score` needs to read the file back, as key=value words with no blanks or quotes. */
export function annotationsOf(result: ScoreResult): string[] {
  const values = {
    version: String(result.formatVersion),
    lattice: result.lattice,
    model: result.matrix ? 'custom' : result.energyModel,
    residues: isClassSequence(result) ? 'classes' : 'amino-acids',
    ...(result.hydrophobic ? { hydrophobic: result.hydrophobic } : {}),
    energy: String(result.energy),
  };
  return Object.entries(values).map(([key, value]) => `firefold_${key}=${value}`);
}

export function readAnnotations(text: string): Partial<Record<string, string>> {
  return Object.fromEntries(
    Array.from(text.matchAll(/\bfirefold_(\w+)=(\S+)/g), (m) => [m[1], m[2]]),
  );
}
