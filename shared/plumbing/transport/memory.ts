// The transport of a run in one process. Like a network, it never delivers inside `send`.

import type { Inlet, Outlet } from './links.js';

/** Barriers can follow each other in microtasks; timers and signals get a turn this often. */
const DELIVERIES_PER_TURN = 64;

export class MemoryTransport {
  private readonly queue: (() => void)[] = [];
  private deliveries = 0;
  private isScheduled = false;

  /** One direction of a stream. The inlet is asked for late, since the two ends need each other. */
  outletTo<Message>(inlet: () => Inlet<Message>): Outlet<Message> {
    return {
      send: (message) => this.enqueue(() => inlet().receive(message)),
      close: () => this.enqueue(() => inlet().closed()),
    };
  }

  private enqueue(delivery: () => void): void {
    this.queue.push(delivery);
    if (this.isScheduled) return;
    this.isScheduled = true;
    const defer = ++this.deliveries % DELIVERIES_PER_TURN === 0 ? setImmediate : queueMicrotask;
    defer(() => {
      this.isScheduled = false;
      for (const deliver of this.queue.splice(0)) deliver();
    });
  }
}
