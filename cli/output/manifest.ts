// What the latest run writes into --out, noted before it writes anything. "resume" writes the same again, and
// --force removes just that.

import { mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { STATE_FOLDER } from '../../coordinator/storage/directory/state-directory.js';
import { removeFile, writeAtomically, writingTo } from '../../shared/plumbing/files/write-file.js';
import { FILE_KINDS, type FileKind } from '../../shared/plumbing/formats/file-kinds.js';

const FORMAT_VERSION = 1;

export interface Manifest {
  kinds: readonly FileKind[];
  /** The names of the records' folders. */
  folders: readonly string[];
}

function fileIn(directory: string): string {
  return path.join(directory, STATE_FOLDER, 'output.json');
}

/** Undefined if there is none that can be read. */
export function readManifest(directory: string): Manifest | undefined {
  try {
    const { kinds, folders } = JSON.parse(readFileSync(fileIn(directory), 'utf8')) as Manifest;
    return {
      kinds: FILE_KINDS.filter((kind) => kinds.includes(kind)),
      // Nothing outside the directory may ever be removed.
      folders: folders.filter((folder) => /^\w[\w.-]*$/.test(folder)),
    };
  } catch {
    return undefined;
  }
}

export function writeManifest(directory: string, manifest: Manifest): void {
  writingTo(directory, () => {
    mkdirSync(path.join(directory, STATE_FOLDER), { recursive: true });
    writeAtomically(
      fileIn(directory),
      `${JSON.stringify({ version: FORMAT_VERSION, ...manifest })}\n`,
    );
  });
}

export function removeManifest(directory: string): void {
  writingTo(directory, () => removeFile(fileIn(directory)));
}
