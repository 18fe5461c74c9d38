import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { codeOf, EnvironmentError, messageOf } from '../../errors.js';
import { quote } from '../../text.js';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full; free some space',
  EDQUOT: 'the disk quota is used up; free some space',
  EFBIG: 'a file has reached the largest size allowed; raise the limit or choose another directory',
  EROFS: 'the file system is read-only; mount it writable or choose another directory',
  EACCES: 'permission is denied; make it writable or choose another directory',
  EPERM: 'permission is denied; make it writable or choose another directory',
  ENOTDIR: 'a file is in the way; choose another directory',
  EEXIST: 'a file is in the way; choose another directory',
};

/** Puts a failure of the file system into words, and leaves any other error as it is. */
export function writeFailure(directory: string, error: unknown): unknown {
  const code = codeOf(error);
  if (code === undefined) return error;
  const cause = CAUSES[code] ?? messageOf(error);
  return new EnvironmentError(`cannot write to ${quote(directory, 200)}: ${cause}`);
}

export function writingTo<T>(directory: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw writeFailure(directory, error);
  }
}

/** What a directory that is to be written to holds already. */
export function namesIn(directory: string): string[] {
  return existsSync(directory) ? writingTo(directory, () => readdirSync(directory)) : [];
}

function withOpen(file: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = openSync(file, flags);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Replaces a file whole or not at all, even if the power fails. */
export function replaceAtomically(
  file: string,
  write: (descriptor: number) => void,
  onReplaced?: () => void,
): void {
  const draft = `${file}.tmp`;
  try {
    withOpen(draft, 'w', (descriptor) => {
      write(descriptor);
      fsyncSync(descriptor);
    });
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
  onReplaced?.();
  // Windows cannot open a directory.
  if (process.platform !== 'win32') withOpen(path.dirname(file), 'r', fsyncSync);
}

export function writeAtomically(file: string, content: string): void {
  replaceAtomically(file, (descriptor) => writeFileSync(descriptor, content));
}
