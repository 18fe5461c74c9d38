// The results that --out holds already: they are kept, or under --force removed.

import path from 'node:path';
import { InputError } from '../../shared/errors.js';
import { readIfThere } from '../../shared/plumbing/files/read-if-there.js';
import { namesIn, removeFile, writingTo } from '../../shared/plumbing/files/write-file.js';
import { quote } from '../../shared/text.js';
import { statsOf } from '../file-stats.js';

export const OWN_FILE =
  /^(?:result\.json|(?:trace|levels|curves|peaks|mutants|designs)\.csv|report\.html|fold(?:-(?:[2-9]|[1-9]\d|100))?\.(?:pdb|cif|xyz|moves))$/;

function resultFilesIn(folder: string): string[] {
  return namesIn(folder).filter((name) => OWN_FILE.test(name));
}

export function holdsOwnResult(folder: string): boolean {
  return readIfThere(path.join(folder, 'result.json')).startsWith('{\n  "formatVersion":');
}

export function removeResultFiles(folder: string): void {
  writingTo(folder, () =>
    namesIn(folder)
      .filter((name) => OWN_FILE.test(name.replace(/\.tmp$/, '')))
      .forEach((name) => removeFile(path.join(folder, name))),
  );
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

/** For a command that may take a while, so that a bad --out costs no time. */
export function refuseUsedTarget(target: string, force: boolean): void {
  if (force) return;
  if (statsOf(target)?.isDirectory() === false) throw alreadyUsed(target);
  refuseToOverwrite([target]);
}
