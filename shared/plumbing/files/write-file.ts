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
  EMFILE: 'too many files are open; raise "ulimit -n"',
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

function withOpen(
  file: string,
  flags: string,
  use: (descriptor: number) => void,
  mode?: number,
): void {
  const descriptor = openSync(file, flags, mode);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** How Windows, SMB and WSL shares refuse a sync, above all of a directory. EIO is a real failure. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EPERM', 'EACCES', 'EBADF'];
/** How Windows and its shares refuse to touch a file while a virus scanner or indexer has it open. */
const HELD_ELSEWHERE = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_AFTER_MS = [10, 20, 40, 80, 150, 300, 600];

export function ignoreIfCannotSync(error: unknown): void {
  if (!CANNOT_SYNC.includes(codeOf(error) ?? '')) throw error;
}

function syncIfPossible(sync: () => void): void {
  try {
    sync();
  } catch (error) {
    ignoreIfCannotSync(error);
  }
}

/** For renaming or removing a file. */
export function patiently(action: () => void): void {
  for (const ms of RETRY_AFTER_MS) {
    try {
      return action();
    } catch (error) {
      if (!HELD_ELSEWHERE.includes(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
    }
  }
  action();
}

export function removeFile(file: string): void {
  patiently(() => rmSync(file, { force: true }));
}

/** Replaces a file whole or not at all, even if the power fails. */
export function writeAtomically(file: string, content: string, mode?: number): void {
  const draft = `${file}.tmp`;
  try {
    // A draft that is there already would keep its own permissions.
    if (mode !== undefined) rmSync(draft, { force: true });
    withOpen(
      draft,
      'w',
      (descriptor) => {
        writeFileSync(descriptor, content);
        syncIfPossible(() => fsyncSync(descriptor));
      },
      mode,
    );
    patiently(() => renameSync(draft, file));
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
  syncIfPossible(() => withOpen(path.dirname(file), 'r', fsyncSync));
}
