/** npm passes on the Ctrl-C that the terminal has already sent, so a quick second one is an echo. */
const ECHO_MS = 1000;
const EXIT_INTERRUPTED = 130;

/** Aborts at Ctrl-C or SIGTERM. A second Ctrl-C ends the process at once. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  let stoppedAt = Infinity;
  const begin = (): void => {
    stoppedAt = Math.min(stoppedAt, performance.now());
    stop.abort();
  };
  process.on('SIGTERM', begin);
  process.on('SIGINT', () => {
    if (performance.now() - stoppedAt > ECHO_MS) process.exit(EXIT_INTERRUPTED);
    begin();
  });
  return stop.signal;
}
