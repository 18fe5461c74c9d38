// The files that --out writes, and where.

import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import path from 'node:path';
import {
  patiently,
  writeAtomically,
  writeFailure,
  writingTo,
} from '../../shared/plumbing/files/write-file.js';
import { toCsv } from '../../shared/plumbing/formats/csv.js';
import { type FileKind, RECORD_FILES } from '../../shared/plumbing/formats/file-kinds.js';
import type { NamedProtein, ScoreResult } from '../../shared/plumbing/formats/result.js';
import {
  designTable,
  mutantRows,
  STABILITY_HEADINGS,
} from '../../shared/plumbing/formats/stability-result.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { proteinSpecOf } from '../../shared/science/model/protein.js';
import { tell } from '../terminal/output.js';
import { thermoTables } from '../../shared/plumbing/formats/thermo-tables.js';
import { toMmcif, toPdb, toProspr, toXyz } from '../../shared/plumbing/formats/write-structure.js';
import { mainFigure } from '../../shared/plumbing/page/figures/main-figure.js';
import { toSvgFile } from '../../shared/plumbing/page/figures/markup.js';
import {
  alreadyUsed,
  holdsOwnResult,
  OWN_FILE,
  refuseToOverwrite,
  removeResultFiles,
} from './earlier-results.js';
import { fileEndingOf } from './out-name.js';
import { renderPage } from '../../shared/plumbing/page/document.js';
import type { AnyResult, FoldView } from '../../shared/plumbing/page/views.js';
import { listOf, printableJson } from '../../shared/text.js';

/** Names that Firefold or Windows has another use for. */
const RESERVED =
  /^(?:(?:checkpoints|summary\.csv|index\.html|results\.jsonl)(?:\.tmp)?$|lock\.\d|(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i;
const MAX_FOLDER_NAME = 60;

function toJson(result: ScoreResult): string {
  const fields = Object.entries(result).map(
    ([key, value]) => `  "${key}": ${printableJson(value)}`,
  );
  return `{\n${fields.join(',\n')}\n}\n`;
}

function reportOf({ protein, result, trace, native }: FoldView): string {
  return renderPage('report', `${result.id} · Firefold`, { protein, result, trace, native });
}

/** By the ending of the file's name. */
const WRITERS: Record<string, (view: FoldView) => string> = {
  '.svg': (view) => toSvgFile(mainFigure(view)),
  '.html': reportOf,
  '.pdb': ({ result }) => toPdb(result),
  '.cif': ({ result }) => toMmcif(result),
  '.xyz': ({ result }) => toXyz(result),
  '.moves': ({ result }) => `${result.moves}\n`,
  '.prospr': ({ result }) => toProspr(result),
  '.json': ({ result }) => toJson(result),
};

export const FOLD_ENDINGS = Object.keys(WRITERS);

/** A name for each record's folder, all different. */
export function foldersFor(names: readonly string[]): string[] {
  // By folder, the last number that was tried for a copy of it.
  const taken = new Map<string, number>();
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
    let copy = taken.get(stem.toLowerCase()) ?? 1;
    while (taken.has(folder.toLowerCase())) folder = `${stem}-${++copy}`;
    taken.set(folder.toLowerCase(), 1).set(stem.toLowerCase(), copy);
    return folder;
  });
}

function traceTable({ trace }: FoldView): string {
  const rows = trace.map((point) => [
    Number(point.seconds.toFixed(6)),
    point.intervals,
    point.evaluations,
    point.energy,
  ]);
  return toCsv([['seconds', 'intervals', 'evaluations', 'energy'], ...rows]);
}

function* filesOf(
  view: FoldView,
  kinds: readonly FileKind[],
): Generator<[name: string, content: string]> {
  const { result } = view;
  if (kinds.includes('json')) yield ['result.json', toJson(result)];
  const structures = (['pdb', 'cif', 'xyz', 'moves'] as const).filter((kind) =>
    kinds.includes(kind),
  );
  for (const [rank, fold] of ('folds' in result ? result.folds : [result]).entries()) {
    const own = { ...view, result: { ...result, ...fold } };
    for (const kind of structures) {
      yield [`fold${rank === 0 ? '' : `-${rank + 1}`}.${kind}`, WRITERS[`.${kind}`](own)];
    }
  }
  if ('algorithm' in result && kinds.includes('trace')) yield ['trace.csv', traceTable(view)];
  if ('levels' in result && kinds.includes('trace')) yield* thermoTables(result);
  if ('mutants' in result) yield ['mutants.csv', STABILITY_HEADINGS.mutants + mutantRows(result)];
  if ('designs' in result) yield ['designs.csv', designTable(result)];
  if (kinds.includes('report')) yield ['report.html', reportOf(view)];
}

export function writeResultFiles(
  folder: string,
  view: FoldView,
  kinds: readonly FileKind[] = RECORD_FILES,
): void {
  writingTo(folder, () => {
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of filesOf(view, kinds)) {
      writeAtomically(path.join(folder, name), content);
    }
  });
}

/**
 * For a record of a batch, while the search goes on. Each file is whole or absent, but is not synced:
 * the job's own record is, and "resume" or "watch" writes the files again.
 */
export async function writeRecordFiles(
  folder: string,
  view: FoldView,
  kinds: readonly FileKind[],
): Promise<void> {
  const write = async ([name, content]: [string, string]): Promise<void> => {
    const file = path.join(folder, name);
    await writeFile(`${file}.tmp`, content);
    await rename(`${file}.tmp`, file).catch(() => patiently(() => renameSync(`${file}.tmp`, file)));
  };
  try {
    await mkdir(folder, { recursive: true });
    await Promise.all(Array.from(filesOf(view, kinds), write));
  } catch (error) {
    throw writeFailure(folder, error);
  }
}

export function writeOneFile(file: string, content: string): void {
  writingTo(path.dirname(file), () => {
    mkdirSync(path.dirname(file), { recursive: true });
    writeAtomically(file, content);
  });
}

/** `ending` is one of FOLD_ENDINGS, or .csv for a design. */
export function contentOf(ending: string, view: FoldView): string {
  return ending === '.csv' && 'designs' in view.result
    ? designTable(view.result)
    : WRITERS[ending](view);
}

/** For a result that is no job's. Writes one file if --out ends like one, and a directory of all of them otherwise. */
export function writeSingleResult(
  protein: NamedProtein,
  result: AnyResult,
  { out, force }: Settings,
): void {
  if (out === undefined) return;
  const ending = fileEndingOf(out);
  const view = { protein: proteinSpecOf(protein), result, trace: [], native: protein.native };
  if (ending) {
    if (!force && existsSync(out)) throw alreadyUsed(out);
    writeOneFile(out, contentOf(ending, view));
    tell(`wrote ${out}`);
  } else {
    if (!force) refuseToOverwrite([out]);
    else if (holdsOwnResult(out)) removeResultFiles(out);
    writeResultFiles(out, view);
    const tables = ['mutants', 'designs']
      .filter((name) => name in result)
      .map((name) => `${name}.csv`);
    tell(`wrote ${listOf(['the result, structures', ...tables, 'report.html'], 'and')} to ${out}`);
  }
}
