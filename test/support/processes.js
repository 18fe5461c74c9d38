// Real processes for tests. Everything started here is ended with the test, by its id.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = path.join(ROOT, 'dist/cli/bin.js');

/** The user's own settings must not steer a test, least of all to a real cluster. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(FIREFOLD_|npm_|INIT_CWD$|NODE_ENV$)/i.test(name),
  ),
);

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

export function track(child) {
  running.add(child);
  child.on('exit', () => running.delete(child));
  return child;
}

export function scratch(t) {
  const directory = mkdtempSync(path.join(tmpdir(), 'firefold-'));
  t.teardown(() => rmSync(directory, { recursive: true, force: true, maxRetries: 3 }));
  return directory;
}

export const jsonLines = (text) =>
  text
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));

export function startProgram(program, args, { env, input, ...options } = {}) {
  const child = track(
    spawn(program, args.map(String), { env: { ...CLEAN_ENV, ...env }, ...options }),
  );
  const handle = { child, stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (handle.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (handle.stderr += text));
  child.stdin.on('error', () => {}).end(input);
  handle.ended = once(child, 'close').then(([code]) => ({
    code,
    stdout: handle.stdout,
    stderr: handle.stderr,
  }));
  handle.signal = (name) => {
    child.kill(name);
    return handle.ended;
  };
  handle.logged = (message) =>
    eventually(
      () => jsonLines(handle.stderr).find((entry) => entry.message?.includes(message)),
      () => `"${message}" in:\n${handle.stderr}`,
    );
  return handle;
}

export const start = (args, { node = process.execPath, bin = BIN, ...options } = {}) =>
  startProgram(node, [bin, ...args], options);
export const firefold = (args, options) => start(args, options).ended;

export async function succeeds(handle) {
  const { code, stdout, stderr } = await handle.ended;
  if (code !== 0) {
    throw new Error(
      `${handle.child.spawnargs.join(' ')} exited with ${code}:\n${stdout}\n${stderr}`,
    );
  }
  return stdout;
}

/** The results of a command that is expected to succeed. */
export async function results(args, options) {
  return jsonLines(await succeeds(start([...args, '--json'], options)));
}

export const result = async (args, options) => (await results(args, options))[0];

/** What must be identical between two runs of one job. */
export function essence({ energy, moves, evaluations, intervals, population }) {
  return { energy, moves, evaluations, intervals, population };
}

/** Polls until `check` gives something. The limit is against hanging, not a measure of speed. */
export async function eventually(check, describe = () => String(check)) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(20)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${describe()}`);
}
