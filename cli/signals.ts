import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';

/** npm passes on the Ctrl-C that the terminal has already sent, so a quick second one is an echo. */
const ECHO_MS = 1000;
export const EXIT_INTERRUPTED = 130;

/** Besides SIGTERM: a terminal that closes, a limit on CPU time, and Windows' Ctrl-Break. */
export const STOP_SIGNALS: NodeJS.Signals[] = [
  'SIGTERM',
  'SIGHUP',
  process.platform === 'win32' ? 'SIGBREAK' : 'SIGXCPU',
];

function isReadLive(descriptor: number): boolean {
  try {
    // file-stats.ts says why this asks for `bigint`.
    const stats = fstatSync(descriptor, { bigint: true });
    return isatty(descriptor) || stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}

/**
 * Node undoes nohup's order to ignore SIGHUP before any script can see it. But a shell names the program
 * that it started in $_, and nohup leaves no output on a terminal.
 */
function isMeantToOutliveTerminal(): boolean {
  return /(?:^|\/)nohup$/.test(process.env._ ?? '') || ![1, 2].some(isReadLive);
}

const outlivesTerminal = isMeantToOutliveTerminal();

/** Call at the start, since input may take a while to read. */
export function honourNohup(): void {
  if (outlivesTerminal) process.on('SIGHUP', () => undefined);
}

/** Aborts at Ctrl-C or one of those. A second Ctrl-C ends the process at once. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  let stoppedAt = Infinity;
  const begin = (): void => {
    stoppedAt = Math.min(stoppedAt, performance.now());
    stop.abort();
  };
  for (const signal of STOP_SIGNALS) {
    if (signal !== 'SIGHUP' || !outlivesTerminal) process.on(signal, begin);
  }
  process.on('SIGINT', () => {
    if (performance.now() - stoppedAt > ECHO_MS) process.exit(EXIT_INTERRUPTED);
    begin();
  });
  return stop.signal;
}
