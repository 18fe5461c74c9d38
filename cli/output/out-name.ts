// Whether --out names a folder or one file.

import path from 'node:path';
import { InputError } from '../../shared/errors.js';
import { listOf } from '../../shared/text.js';
import { statsOf } from '../file-stats.js';

/** Any other ending, as in "run.2" or "results.old", is part of a folder's name. */
const FILE_ENDING =
  /^\.(?:svg|png|pdf|jpe?g|gif|tiff?|eps|webp|html?|pdb|(?:mm)?cif|xyz|gro|mol2|moves|prospr|jsonl?|csv|tsv|txt|xlsx?|parquet|gz|zip)$/;
const PICTURE_ENDING = /^\.(?:png|pdf|jpe?g|gif|tiff?|eps|webp)$/;

/** In small letters. Undefined for a folder, which a name is if it ends in a slash or the folder exists. */
export function fileEndingOf(out: string): string | undefined {
  const ending = path.extname(out).toLowerCase();
  if (!FILE_ENDING.test(ending) || /[/\\]$/.test(out)) return undefined;
  return statsOf(out)?.isDirectory() ? undefined : ending;
}

/** Refuses a name that looks like a file of a kind that the command does not write, rather than make a folder of it. */
export function refuseOtherEndings(
  out: string,
  endings: readonly string[],
  circumstance = 'here',
): void {
  const ending = fileEndingOf(out);
  if (ending === undefined || endings.includes(ending)) return;
  const remedy =
    PICTURE_ENDING.test(ending) && endings.includes('.svg')
      ? 'name a .svg file, or a folder, whose report.html saves each figure as PNG'
      : `name a folder${endings.length > 0 ? `, or a ${listOf(endings)} file` : ''}`;
  throw new InputError(`--out cannot be a ${ending} file ${circumstance}; ${remedy}`);
}
