// Finds and starts a real nats-server.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError, InputError } from '../shared/errors.js';
import type { Defer } from '../shared/lifetime.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { quote } from '../shared/text.js';

const PROGRAM = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
const START_WITHIN_MS = 10_000;

const RESTART_AFTER_MS = 1000;
/** Becomes the program, and ends it when standard input closes, as it does even if the parent is killed. */
const WITH_PARENT = 'exec 3<&0; (read -r _ <&3; kill $$) >/dev/null 2>&1 & exec "$@" </dev/null';

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install nats-server',
  win32: 'choco install nats-server',
};

export function missingNatsServer(isDebian = true): EnvironmentError {
  const onLinux = isDebian
    ? 'sudo apt-get install nats-server'
    : 'go install github.com/nats-io/nats-server/v2@latest';
  const command = INSTALL_COMMANDS[process.platform] ?? onLinux;
  return new EnvironmentError(
    `nats-server is not installed; run "${command}", or set FIREFOLD_NATS_SERVER to its path`,
  );
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** By the setting, on PATH, or in /usr/sbin, where Debian puts it. */
export function findNatsServer(setting: string | undefined): string | undefined {
  if (setting === undefined) {
    const folders = [
      ...(process.env.PATH ?? '').split(path.delimiter).filter(Boolean),
      '/usr/sbin',
    ];
    return folders.map((folder) => path.join(folder, PROGRAM)).find(isExecutable);
  }
  if (isExecutable(setting)) return path.resolve(setting);
  throw new InputError(
    `${quote(setting, 200)} is not a program; correct --nats-server or FIREFOLD_NATS_SERVER`,
  );
}

/** Takes a free port on loopback unless `options` say otherwise. */
export function startNatsServer(
  program: string,
  options: readonly string[] = [],
): Promise<{ url: string; child: ChildProcess }> {
  const args = ['--addr', '127.0.0.1', '--port', '-1', ...options];
  const [file, ...words] =
    process.platform === 'win32'
      ? [program, ...args]
      : ['/bin/sh', '-c', WITH_PARENT, 'sh', program, ...args];
  const child = spawn(file, words, { stdio: ['pipe', 'ignore', 'pipe'] });
  return new Promise((resolve, reject) => {
    let lastLine = 'it printed nothing';
    const fail = (): void => {
      clearTimeout(patience);
      child.kill();
      reject(
        new EnvironmentError(
          `nats-server did not start (${lastLine}); check ${quote(program, 200)}`,
        ),
      );
    };
    const patience = setTimeout(fail, START_WITHIN_MS);
    child.once('error', fail).once('close', fail);
    createInterface({ input: child.stderr }).on('line', (line) => {
      lastLine = line;
      const address = /Listening for client connections on (\S+)/.exec(line)?.[1];
      if (address === undefined) return;
      clearTimeout(patience);
      resolve({ url: `nats://${address}`, child });
    });
  });
}

/** The token goes through a file, because other users can read a command line. */
async function startGuardedNatsServer(
  program: string,
  token: string | undefined,
  options: readonly string[] = [],
): ReturnType<typeof startNatsServer> {
  if (token === undefined) return startNatsServer(program, options);
  const folder = mkdtempSync(path.join(tmpdir(), 'firefold-nats-'));
  try {
    const config = path.join(folder, 'nats.conf');
    writeFileSync(config, `authorization { token: "${token}" }\n`, { mode: 0o600 });
    return await startNatsServer(program, ['--config', config, ...options]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs a server on a free port, which it returns, and starts it again there whenever it ends. */
export async function keepNatsServer(
  program: string,
  token: string | undefined,
  host: string,
  defer: Defer,
): Promise<number> {
  const first = await startGuardedNatsServer(program, token, ['--addr', host]);
  const { port } = new URL(first.url);
  const stop = new AbortController();
  let child: ChildProcess | undefined = first.child;
  const keep = async (): Promise<void> => {
    while (child || !stop.signal.aborted) {
      if (child) await once(child, 'exit');
      child = undefined;
      await sleep(RESTART_AFTER_MS, undefined, { signal: stop.signal }).catch(() => undefined);
      if (stop.signal.aborted) return;
      const options = ['--addr', host, '--port', port];
      child = (await startGuardedNatsServer(program, token, options).catch(() => undefined))?.child;
      if (stop.signal.aborted) child?.kill();
    }
  };
  const kept = keep();
  defer(() => {
    stop.abort();
    child?.kill();
    return kept;
  });
  return Number(port);
}

/** For a server that Firefold has started, to which the user's settings for another do not apply. */
export function withOwnNats(
  settings: Settings,
  urls: readonly string[],
  natsPassword: string | undefined,
): Settings {
  const unset = {
    natsCa: undefined,
    natsCreds: undefined,
    natsUser: undefined,
    natsPasswordFile: undefined,
  };
  return { ...settings, ...unset, natsPassword, nats: urls.map((url) => new URL(url)) };
}
