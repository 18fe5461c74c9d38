// Under a limit on address space, runs the command again with a flag that only Node's own command
// line can give.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { addressSpaceLimit, BOUNDS_CHECKS_FLAG } from '../node-agent/address-space.js';
import { STOP_SIGNALS } from './signals.js';

const EXIT_BY_SIGNAL = 128;

export function needsRestart(): boolean {
  const given = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`;
  return (
    addressSpaceLimit() < Infinity &&
    !given.includes(BOUNDS_CHECKS_FLAG) &&
    process.allowedNodeEnvironmentFlags.has(BOUNDS_CHECKS_FLAG)
  );
}

export async function restart(): Promise<void> {
  const args = [BOUNDS_CHECKS_FLAG, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  for (const signal of ['SIGINT' as const, ...STOP_SIGNALS]) {
    process.on(signal, () => child.kill(signal));
  }
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  process.exitCode = code ?? EXIT_BY_SIGNAL + constants.signals[signal];
}

/** SIGKILL cannot be passed on, so a restarted command notices it by the end of the channel. */
export function followParent(): void {
  if (!process.channel || !process.execArgv.includes(BOUNDS_CHECKS_FLAG)) return;
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel.unref();
}
