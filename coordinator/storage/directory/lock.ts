// Keeps a directory to one process. Node has no flock, so the owner writes a numbered lock file:
// creating the next number is atomic, which lets exactly one process succeed a dead owner.
//
// The owner shows life by counting up in the file. Others open the file anew for each look, because
// NFS may cache a file's times for a minute, but asks the server at every open.

import { readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, InputError } from '../../../shared/errors.js';
import { Sequence } from '../../../shared/pacing.js';
import { ignoreIfCannotSync } from '../../../shared/plumbing/files/write-file.js';
import { quote } from '../../../shared/text.js';
import { withFile } from './segment-files.js';

const BEAT_EVERY_MS = 1000;
/** An owner whose process cannot be looked at is dead if its file lies still this long. */
const STALE_AFTER_MS = 8000;
const POLL_MS = 200;

interface Owner {
  /** Equal for processes that can see each other's ids. */
  realm: string;
  host: string;
  pid: number;
  started: string;
}

export interface DirectoryLock {
  /** False if another process has taken this one for dead and succeeded it. Rejects if it cannot tell. */
  isHeld(): Promise<boolean>;
  release(): Promise<void>;
}

export class DirectoryInUse extends InputError {}

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** Tells a process from a later one with its id, and from its own zombie. Empty if /proc does not show it. */
function startOf(pid: number): string {
  return orElse(() => {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? 'ended' : fields[19];
  }, '');
}

function thisProcess(): Owner {
  const boot = orElse(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim(), '');
  const namespace = orElse(() => readlinkSync('/proc/self/ns/pid'), '');
  const host = hostname();
  return {
    realm: [host, boot, namespace].join(' '),
    host,
    pid: process.pid,
    started: startOf(process.pid),
  };
}

/** Undefined if a process has the id, but nothing shows that it is the same one. */
function isRunning({ pid, started }: Owner): boolean | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
  }
  const start = startOf(pid);
  return start && started ? start === started : undefined;
}

/** What the file says, and when it was written. Undefined if it is gone. */
async function lookAt(file: string): Promise<{ text: string; writtenAt: number } | undefined> {
  try {
    return await withFile(file, 'r', async (handle) => ({
      text: await handle.readFile('utf8'),
      writtenAt: (await handle.stat()).mtimeMs,
    }));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ESTALE'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** Watches the file rather than compare its time with ours: machines' clocks differ. */
async function showsLife(file: string): Promise<boolean> {
  const first = await lookAt(file);
  for (let waited = 0; first && waited < STALE_AFTER_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
    const now = await lookAt(file);
    if (!now) return false;
    if (now.text !== first.text || now.writtenAt !== first.writtenAt) return true;
  }
  return false;
}

function lockNumbers(directory: string): number[] {
  return readdirSync(directory)
    .flatMap((name) => /^lock\.(\d+)$/.exec(name)?.[1] ?? [])
    .map(Number);
}

async function refuseIfOwned(directory: string, file: string, self: Owner): Promise<void> {
  const owner = orElse(() => JSON.parse(readFileSync(file, 'utf8')) as Owner | null, null);
  const isKnownToRun = owner?.realm === self.realm ? isRunning(owner) : undefined;
  const isAlive = isKnownToRun ?? (await showsLife(file));
  if (!isAlive) return;
  const who = owner ? `process ${owner.pid} on ${quote(owner.host)}` : 'another process';
  throw new DirectoryInUse(
    `${quote(directory, 200)} is in use by ${who}; stop that one or choose another directory`,
  );
}

/** The file stays open, so that life can be shown even when the process has no descriptor left. */
async function holdLock(file: string, handle: FileHandle, self: Owner): Promise<DirectoryLock> {
  const identity = JSON.stringify(self).slice(0, -1);
  const writes = new Sequence();
  let beats = 0;
  let shownAt = 0;
  const beat = (): Promise<void> =>
    writes.run(async () => {
      const startedAt = performance.now();
      await handle.write(`${identity},"beat":${++beats}}`, 0);
      // NFS would keep the write to itself for half a minute. The first beat is spared the wait, so that a run starts sooner.
      if (beats > 1) await handle.datasync().catch(ignoreIfCannotSync);
      shownAt = startedAt;
    });
  await beat();
  const timer = setInterval(() => void beat().catch(() => undefined), BEAT_EVERY_MS).unref();

  const isHeld = async (): Promise<boolean> => {
    const isFresh = performance.now() - shownAt < STALE_AFTER_MS / 2;
    // After a pause, a rival may be about to take this process for dead.
    if (!isFresh) await beat().catch(() => undefined);
    try {
      return (await lookAt(file))?.text.startsWith(identity) ?? false;
    } catch (error) {
      // Nobody succeeds a process that has just shown life.
      if (isFresh) return true;
      throw error;
    }
  };
  return {
    isHeld,
    release: async () => {
      clearInterval(timer);
      const isOwn = await isHeld().catch(() => false);
      await writes.run(() => handle.close()).catch(() => undefined);
      if (isOwn) orElse(() => rmSync(file), undefined);
    },
  };
}

export async function lockDirectory(directory: string): Promise<DirectoryLock> {
  const fileOf = (number: number): string => path.join(directory, `lock.${number}`);
  const self = thisProcess();
  const earlier = lockNumbers(directory);
  const latest = Math.max(0, ...earlier);
  if (latest > 0) await refuseIfOwned(directory, fileOf(latest), self);

  const file = fileOf(latest + 1);
  const handle = await open(file, 'wx').catch((error: unknown) => {
    if (codeOf(error) !== 'EEXIST') throw error;
  });
  if (!handle) return lockDirectory(directory);
  const lock = await holdLock(file, handle, self).catch(async (error: unknown) => {
    // A full disk leaves an empty file, for which the next process would have to wait.
    await handle.close();
    orElse(() => rmSync(file), undefined);
    throw error;
  });
  // While this process waited, others may have come and gone, and taken another number.
  if (lockNumbers(directory).some((number) => ![...earlier, latest + 1].includes(number))) {
    await lock.release();
    return lockDirectory(directory);
  }
  for (const number of earlier) rmSync(fileOf(number), { force: true });
  return lock;
}
