// The files that --out writes, and where.

import { existsSync, mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../shared/errors.js';
import { namesIn, writeAtomically, writingTo } from '../shared/plumbing/files/write-file.js';
import { toCsv } from '../shared/plumbing/formats/csv.js';
import type { ScoreResult } from '../shared/plumbing/formats/result.js';
import { toMmcif, toPdb, toProspr, toXyz } from '../shared/plumbing/formats/write-structure.js';
import { fromMoves, toCoordinates } from '../shared/science/model/conformation.js';
import { LATTICES } from '../shared/science/lattices/lattices.js';
import { renderPage } from '../shared/plumbing/page/document.js';
import type { FoldView } from '../shared/plumbing/page/views.js';
import { printableJson, quote } from '../shared/text.js';

const OWN_FILE =
  /^(?:result\.json|trace\.csv|report\.html|fold(?:-(?:[2-9]|[1-9]\d|100))?\.(?:pdb|cif|xyz|moves))$/;
/** Names that Firefold or Windows has another use for. */
const RESERVED = /^(?:checkpoints$|lock\.\d|(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i;
const MAX_FOLDER_NAME = 60;

function toJson(result: ScoreResult): string {
  const fields = Object.entries(result).map(
    ([key, value]) => `  "${key}": ${printableJson(value)}`,
  );
  return `{\n${fields.join(',\n')}\n}\n`;
}

/** By the ending of the file's name. */
const WRITERS: Record<string, (result: ScoreResult) => string> = {
  '.pdb': toPdb,
  '.cif': toMmcif,
  '.xyz': toXyz,
  '.moves': ({ moves }) => `${moves}\n`,
  '.prospr': toProspr,
  '.json': toJson,
};

/** One sequence gets the directory itself; several get a folder each, all different. */
export function foldersFor(directory: string, names: readonly string[]): string[] {
  if (names.length === 1) return [directory];
  const taken = new Set<string>();
  return names.map((name) => {
    const plain = name
      .replace(/[^\w.-]+/g, '_')
      .slice(0, MAX_FOLDER_NAME)
      .replace(/^[._-]+|[._]+$/g, '');
    const stem =
      RESERVED.test(plain) || OWN_FILE.test(plain.toLowerCase())
        ? `_${plain}`
        : plain || 'sequence';
    let folder = stem;
    // Some file systems ignore case.
    for (let copy = 2; taken.has(folder.toLowerCase()); copy++) folder = `${stem}-${copy}`;
    taken.add(folder.toLowerCase());
    return path.join(directory, folder);
  });
}

function resultFilesIn(folder: string): string[] {
  return namesIn(folder).filter((name) => OWN_FILE.test(name));
}

export function removeResultFiles(folder: string): void {
  writingTo(folder, () => resultFilesIn(folder).forEach((name) => rmSync(path.join(folder, name))));
}

export function alreadyUsed(place: string, otherRemedy = ''): InputError {
  return new InputError(
    `${quote(place, 200)} holds earlier results; ${otherRemedy}choose another --out, or replace them with --force`,
  );
}

export function refuseToOverwrite(folders: readonly string[]): void {
  const used = folders.find((folder) => resultFilesIn(folder).length > 0);
  if (used !== undefined) throw alreadyUsed(used);
}

function filesOf(view: FoldView): Map<string, string> {
  const { result, trace } = view;
  const lattice = LATTICES[result.lattice];
  const files = new Map([['result.json', toJson(result)]]);
  ('folds' in result ? result.folds : [result]).forEach(({ energy, moves }, rank) => {
    const fold = {
      ...result,
      energy,
      moves,
      coordinates: toCoordinates(lattice, fromMoves(lattice, moves)),
    };
    for (const ending of ['.pdb', '.cif', '.xyz', '.moves']) {
      files.set(`fold${rank === 0 ? '' : `-${rank + 1}`}${ending}`, WRITERS[ending](fold));
    }
  });
  if ('folds' in result) {
    const rows = trace.map((point) => [
      Number(point.seconds.toFixed(6)),
      point.intervals,
      point.evaluations,
      point.energy,
    ]);
    files.set('trace.csv', toCsv([['seconds', 'intervals', 'evaluations', 'energy'], ...rows]));
  }
  const { protein } = view;
  return files.set(
    'report.html',
    renderPage('report', `${result.id} · Firefold`, { protein, result, trace }),
  );
}

export function writeResultFiles(folder: string, view: FoldView): void {
  const files = filesOf(view);
  writingTo(folder, () => {
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of files) writeAtomically(path.join(folder, name), content);
  });
}

/** Writes one file if `target` ends like one, and a directory of all of them otherwise. */
export function convertFold(target: string, view: FoldView, force: boolean): void {
  const ending = path.extname(target).toLowerCase();
  if (!(ending in WRITERS)) {
    if (!force) refuseToOverwrite([target]);
    return writeResultFiles(target, view);
  }
  if (!force && existsSync(target)) throw alreadyUsed(target);
  const content = WRITERS[ending](view.result);
  writingTo(path.dirname(target), () => {
    mkdirSync(path.dirname(target), { recursive: true });
    writeAtomically(target, content);
  });
}
