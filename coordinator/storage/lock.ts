// Keeps a directory to one process. Node has no flock, so the owner writes a numbered lock file:
// creating the next number is atomic, which lets exactly one process succeed a dead owner.

import {
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, InputError } from '../../shared/errors.js';
import { quote } from '../../shared/text.js';

const TOUCH_EVERY_MS = 1000;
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
  /** Shows life at once. False if another process has taken this one for dead and succeeded it. */
  renew(): boolean;
  release(): void;
}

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

/** Watches the file rather than compare its time with ours: machines' clocks differ. */
async function isBeingTouched(file: string): Promise<boolean> {
  const touchedAt = (): number => orElse(() => statSync(file).mtimeMs, 0);
  const first = touchedAt();
  for (let waited = 0; waited < STALE_AFTER_MS && touchedAt() !== 0; waited += POLL_MS) {
    await sleep(POLL_MS);
    if (![0, first].includes(touchedAt())) return true;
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
  const isAlive = isKnownToRun ?? (await isBeingTouched(file));
  if (!isAlive) return;
  const who = owner ? `process ${owner.pid} on ${quote(owner.host)}` : 'another process';
  throw new InputError(
    `${quote(directory, 200)} is in use by ${who}; stop that one or choose another directory`,
  );
}

export async function lockDirectory(directory: string): Promise<DirectoryLock> {
  const fileOf = (number: number): string => path.join(directory, `lock.${number}`);
  const self = thisProcess();
  const earlier = lockNumbers(directory);
  const latest = Math.max(0, ...earlier);
  if (latest > 0) await refuseIfOwned(directory, fileOf(latest), self);

  const file = fileOf(latest + 1);
  const content = JSON.stringify(self);
  try {
    writeFileSync(file, content, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return lockDirectory(directory);
    // A full disk leaves an empty file, for which the next process would have to wait.
    orElse(() => rmSync(file), undefined);
    throw error;
  }
  // While this process waited, others may have come and gone, and taken another number.
  if (lockNumbers(directory).some((number) => ![...earlier, latest + 1].includes(number))) {
    rmSync(file, { force: true });
    return lockDirectory(directory);
  }
  for (const number of earlier) rmSync(fileOf(number), { force: true });

  const isHeld = (): boolean => orElse(() => readFileSync(file, 'utf8') === content, false);
  const touch = (): void => orElse(() => utimesSync(file, new Date(), new Date()), undefined);
  const toucher = setInterval(touch, TOUCH_EVERY_MS).unref();
  return {
    renew: () => {
      touch();
      return isHeld();
    },
    release: () => {
      clearInterval(toucher);
      if (isHeld()) orElse(() => rmSync(file), undefined);
    },
  };
}
