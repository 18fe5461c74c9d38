/** Registers a step to undo when the work is over. */
export type Defer = (undo: () => unknown) => void;

/** Runs `work`, then what it deferred, last first, however it ended. */
export async function withCleanup<T>(work: (defer: Defer) => Promise<T>): Promise<T> {
  const steps: (() => unknown)[] = [];
  try {
    return await work((undo) => steps.unshift(undo));
  } finally {
    for (const undo of steps) await undo();
  }
}

/** Aborts when any of the signals does. AbortSignal.any needs Node 20.3, and may be collected early. */
export function anyOf(defer: Defer, ...signals: (AbortSignal | undefined)[]): AbortSignal {
  const any = new AbortController();
  const abort = (): void => any.abort();
  for (const signal of signals) {
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    defer(() => signal?.removeEventListener('abort', abort));
  }
  return any.signal;
}

export function untilAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener('abort', () => resolve(), { once: true });
  });
}
