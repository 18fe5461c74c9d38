// Keeps hold of the sockets that the gRPC and NATS libraries open. Neither closes one whose peer
// accepts and stays silent, and neither tells a slow name lookup from a slow peer.

import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { NO_ROUTE, SILENT_PEER } from './connect-failures.js';

/** From when its address is known. TCP would go on for minutes with a host that drops packets. */
const ANSWER_WITHIN_MS = 4000;

const current = new AsyncLocalStorage<Dialler>();
/** Those whose library may yet open a socket. */
const dialling = new Set<Dialler>();

subscribe('net.client.socket', (message) =>
  current.getStore()?.adopt((message as { socket: Socket }).socket),
);

export class Dialler {
  /** The address of the latest peer that accepted. */
  reached?: string;
  private readonly sockets = new Set<Socket>();
  private patience?: NodeJS.Timeout;
  private isClosed = false;
  private onAddress?: () => void;

  /** `looksUpInSocket` is for a library that hands its socket a name rather than an address. */
  constructor(private readonly looksUpInSocket = false) {}

  /** Sockets that `action` opens, now or until `answered`, belong to this dialler. */
  run<T>(action: () => T): T {
    dialling.add(this);
    return current.run(this, action);
  }

  /**
   * Calls back unless `answered` or `close` comes in time. The name lookup does not count: both
   * links leave it to the system's resolver, which has time-outs of its own.
   */
  expectAnswer(giveUp: (cause: string) => void): void {
    this.onAddress = () => {
      this.patience ??= setTimeout(() => giveUp(this.causeOfSilence()), ANSWER_WITHIN_MS);
    };
  }

  answered(): void {
    clearTimeout(this.patience);
    this.patience = this.onAddress = undefined;
    // While it is enabled, every promise of the process pays for it.
    if (dialling.delete(this) && dialling.size === 0) current.disable();
  }

  adopt(socket: Socket): void {
    for (const earlier of this.sockets) if (earlier.destroyed) this.sockets.delete(earlier);
    this.sockets.add(socket);
    if (this.isClosed) return queueMicrotask(() => socket.destroy());
    socket.once('connect', () => (this.reached = socket.remoteAddress));
    if (this.looksUpInSocket) socket.once('lookup', () => this.onAddress?.());
    else this.onAddress?.();
  }

  /** Ends its connections. The library may open others. */
  hangUp(): void {
    for (const socket of this.sockets) socket.destroy();
    this.sockets.clear();
  }

  close(): void {
    this.answered();
    this.hangUp();
    this.isClosed = true;
  }

  private causeOfSilence(): string {
    const hasConnected = [...this.sockets].some(
      (socket) => !socket.connecting && !socket.destroyed,
    );
    return hasConnected ? SILENT_PEER : NO_ROUTE;
  }
}
