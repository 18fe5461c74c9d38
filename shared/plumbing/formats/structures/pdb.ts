// Reads the fixed columns of the PDB format.

import { InputError } from '../../../errors.js';
import type { Point } from '../../../science/lattices/lattice.js';
import { contentLines, type Line } from '../decode.js';
import { assemble } from './assemble.js';
import { type Chain, type Entry, positionOf } from './entry.js';
import { type PeriodicBox, periodicBoxOf } from './periodic-box.js';
import { END_GROUPS, letterOf, plainName } from './residue-names.js';
import { BACKBONE_ATOMS, ResidueList } from './residues.js';

const LONGEST_NOTES = 100_000;
const COORDINATE_COLUMNS = [30, 38, 46];

export function isPdb(text: string): boolean {
  return /^ *(?:(?:ATOM|HETATM) *\d|SEQRES +\d)/m.test(text);
}

function depositedOf(names: readonly string[], parents: ReadonlyMap<string, string>): string {
  const letters = names
    .filter((name) => !END_GROUPS.includes(name))
    .map((name) => letterOf(name, parents));
  const isProtein = 2 * letters.filter(Boolean).length > letters.length;
  return isProtein ? letters.map((letter) => letter ?? 'X').join('') : '';
}

/** Fields that spaces part, rather than columns, would be cut in the middle of a number. */
function refuseShiftedColumns({ text, number }: Line): void {
  if (COORDINATE_COLUMNS.every((start) => text[start + 4] === '.')) return;
  const words = text.split(/\s+/);
  const numbers: string[] = text.match(/-?\d+\.\d+/g) ?? [];
  const isAligned = COORDINATE_COLUMNS.every(
    (start, axis) => text.slice(start, start + 8).trim() === numbers[axis],
  );
  const isBackbone = words.slice(1, 3).some((word) => BACKBONE_ATOMS.has(word));
  if (!isBackbone || numbers.length < 3 || isAligned) return;
  throw new InputError(
    `line ${number} does not keep to the columns of the PDB format, as in a PQR file with spaced columns; save it as PDB, or run pdb2pqr without --whitespace`,
  );
}

function positionIn(line: string): Point {
  return positionOf(
    COORDINATE_COLUMNS.map((start) => line.slice(start, start + 8)),
    line.slice(6, 11),
  );
}

export function readPdb(text: string): Entry {
  const entry = { id: '', title: '', notes: '', hasSideChains: false };
  const warnings: string[] = [];
  const parents = new Map<string, string>();
  const deposited = new Map<string, string[]>();
  const list = new ResidueList();
  let box: PeriodicBox | undefined;
  let endLine = 0;

  const addAtom = (line: string): void => {
    const atom = line.slice(12, 16).trim();
    if (atom === 'CB') entry.hasSideChains = true;
    if (!BACKBONE_ATOMS.has(atom)) return;
    // Old entries number their lines where a segment would stand, and PDBQT has a charge there.
    const isSegment = !/^\d\w{3} *\d+$|\./.test(line.slice(72, 80));
    const segment = isSegment ? line.slice(72, 76).trim() : '';
    list.add(
      line.slice(21, 27) + segment,
      atom,
      line.charAt(16).trim(),
      () => positionIn(line),
      () => {
        const [name, chainId] = [plainName(line.slice(17, 21)), line.charAt(21).trim()];
        return {
          ...{ name, letter: letterOf(name, parents), chainId, segment },
          ...{ number: Number(line.slice(22, 26)), serial: line.slice(6, 11) },
          isHetero: line.startsWith('HETATM'),
          isDeposited: deposited.get(chainId)?.includes(name) ?? false,
        };
      },
    );
  };

  for (const content of contentLines(text)) {
    const line = content.text;
    const isAtom = line.startsWith('ATOM') || line.startsWith('HETATM');
    if (endLine > 0) {
      if (!isAtom) continue;
      warnings.push(
        `the atoms after the END of line ${endLine} are left out; delete that line if they are more chains`,
      );
      break;
    }
    if (isAtom) {
      refuseShiftedColumns(content);
      addAtom(line);
    } else if (/^(?:ENDMDL|MODEL\b)/.test(line) && !list.isEmpty) break;
    else if (/^END\b/.test(line) && !list.isEmpty) endLine = content.number;
    else if (line.startsWith('TER')) list.terminate();
    else if (line.startsWith('SEQRES')) {
      const id = line.charAt(11).trim();
      if (!deposited.has(id)) deposited.set(id, []);
      deposited.get(id)?.push(...(line.slice(19, 70).match(/\S+/g) ?? []));
    } else if (line.startsWith('MODRES')) {
      parents.set(line.slice(12, 15).trim(), line.slice(24, 27).trim());
    } else if (line.startsWith('CRYST1')) {
      box = periodicBoxOf(line.split(/\s+/).slice(1, 7).map(Number));
    } else if (line.startsWith('HEADER')) {
      entry.id = /^\d\w{3}$/.exec(line.slice(62, 66))?.[0] ?? '';
    } else if (line.startsWith('TITLE')) entry.title += ` ${line.slice(10, 80).trim()}`;
    else if (line.startsWith('REMARK') && entry.notes.length < LONGEST_NOTES) {
      entry.notes += `${line}\n`;
    }
  }

  const assembly = assemble(list.residues(), box, (id) => deposited.get(id)?.length ?? 0);
  const sequenceOf = (id: string): string => depositedOf(deposited.get(id) ?? [], parents);
  const runs = assembly.chains.filter((run) => run.length > 1 || sequenceOf(run[0].chainId));
  // Chains that share an id, or have none, go by their segments if those tell them apart.
  const lastSegments = new Map(runs.map(([{ chainId, segment }]) => [chainId, segment]));
  const idsWithSegments = new Set(
    runs.flatMap(([{ chainId, segment }]) =>
      segment === lastSegments.get(chainId) ? [] : chainId,
    ),
  );
  const chains = runs.map((run): Chain => ({
    id: (idsWithSegments.has(run[0].chainId) && run[0].segment) || run[0].chainId,
    deposited: sequenceOf(run[0].chainId),
    seen: run.map((residue) => ({ ...residue, letter: residue.letter ?? 'X' })),
  }));
  const unseen = [...deposited.keys()]
    .filter((id) => sequenceOf(id) && !lastSegments.has(id))
    .map((id) => ({ id, deposited: sequenceOf(id), seen: [] }));
  return {
    ...entry,
    title: entry.title.trim(),
    chains: [...chains, ...unseen],
    warnings: [...warnings, ...assembly.warnings],
  };
}
