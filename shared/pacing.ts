// Helps long work share the event loop.

/** A loop over so many light items takes a few milliseconds. */
const ITEMS_PER_TURN = 4000;

/** Lets timers and sockets have their turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Visits every item, with a turn for others now and then. A short list takes no turn. */
export async function forEachPaced<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % ITEMS_PER_TURN === 0) await nextTurn();
  }
}

/** Runs asynchronous steps one at a time, in the order in which they were given. */
export class Sequence {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(step: () => Promise<T> | T): Promise<T> {
    const result = this.last.then(step);
    this.last = result.catch(() => undefined);
    return result;
  }
}
