/** npm passes on the Ctrl-C that the terminal has already sent, so a quick second one is an echo. */
const ECHO_MS = 1000;
const EXIT_INTERRUPTED = 130;

/** Besides SIGTERM: a terminal that closes, a limit on CPU time, and Windows' Ctrl-Break. */
export const STOP_SIGNALS: NodeJS.Signals[] = [
  'SIGTERM',
  'SIGHUP',
  process.platform === 'win32' ? 'SIGBREAK' : 'SIGXCPU',
];

/** Aborts at Ctrl-C or one of those. A second Ctrl-C ends the process at once. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  let stoppedAt = Infinity;
  const begin = (): void => {
    stoppedAt = Math.min(stoppedAt, performance.now());
    stop.abort();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, begin);
  process.on('SIGINT', () => {
    if (performance.now() - stoppedAt > ECHO_MS) process.exit(EXIT_INTERRUPTED);
    begin();
  });
  return stop.signal;
}
