// A gRPC port. It accepts connections itself, so that it can bound their number, give each new one the
// latest certificate, and pass connections on to another server.

import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { Server, type ServerCredentials } from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { codeOf } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Address } from '../config/parsers.js';
import { cannotListen } from '../http/listen.js';
import type { Health } from '../http/server.js';
import { type Admission, guard } from './grpc-guard.js';
import { CHANNEL_OPTIONS } from './proto.js';

const HEALTH_EVERY_MS = 200;
const MOST_CONNECTIONS = 4 * LIMITS.maxAgents;
const RELAY_WITHIN_MS = 1500;
const KEEP_ALIVE_MS = 10_000;
const SERVER_OPTIONS = {
  'grpc.max_concurrent_streams': 128,
  'grpc.max_connection_idle_ms': 30_000,
};

export interface GrpcServices {
  /** Asked for each new connection. */
  credentials(): ServerCredentials;
  health: Health;
  admit?: Admission;
  addServices?(server: Server): void;
  /** Where new connections are passed on to, byte for byte; undefined to serve them here. */
  relayTo?(): Address | undefined;
}

export interface GrpcListener {
  /** With the port that was chosen, if 0 was asked for. */
  address: Address;
  /** If a name stood for several. */
  others: Address[];
  /** Ends every connection, and goes on listening. */
  hangUp(): void;
  close(): void;
}

/** Returns a function that stops it. */
function addHealth(server: Server, health: Health): () => void {
  const statuses = new HealthImplementation({ liveness: 'SERVING' });
  statuses.addToServer(server);
  let wasReady: boolean | undefined;
  const publishReadiness = (): void => {
    const isReady = health.whyNotReady() === undefined;
    if (isReady === wasReady) return;
    wasReady = isReady;
    for (const name of ['', 'readiness']) {
      statuses.setStatus(name, isReady ? 'SERVING' : 'NOT_SERVING');
    }
  };
  publishReadiness();
  const timer = setInterval(publishReadiness, HEALTH_EVERY_MS);
  return () => clearInterval(timer);
}

/** False if the other server cannot be reached. */
async function relay(socket: Socket, { host, port }: Address): Promise<boolean> {
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
  const onward = connect({ host, port, ...options });
  onward.on('error', () => undefined);
  socket.once('close', () => onward.destroy());
  try {
    await once(onward, 'connect', { signal: AbortSignal.timeout(RELAY_WITHIN_MS) });
  } catch {
    onward.destroy();
    return false;
  }
  onward.once('close', () => socket.destroySoon());
  socket.pipe(onward).pipe(socket);
  return true;
}

/** Serves the given services, and gRPC health for "liveness", "readiness" and "". */
export async function serveGrpc(
  addresses: readonly Address[],
  services: GrpcServices,
): Promise<GrpcListener> {
  const interceptors = [guard(services.admit ?? (() => undefined))];
  const server = new Server({ ...CHANNEL_OPTIONS, ...SERVER_OPTIONS, interceptors });
  services.addServices?.(server);
  const stopHealth = addHealth(server, services.health);
  const injectors = new WeakMap<
    ServerCredentials,
    ReturnType<Server['createConnectionInjector']>
  >();
  const sockets = new Set<Socket>();

  const accept = async (socket: Socket): Promise<void> => {
    sockets.add(socket);
    socket.on('error', () => undefined).once('close', () => sockets.delete(socket));
    const target = services.relayTo?.();
    if ((target && (await relay(socket, target))) || socket.destroyed) return;
    const credentials = services.credentials();
    const injector = injectors.get(credentials) ?? server.createConnectionInjector(credentials);
    injectors.set(credentials, injector);
    injector.injectConnection(socket);
  };
  const listeners: ReturnType<typeof createServer>[] = [];
  const hangUp = (): void => sockets.forEach((socket) => socket.destroy());
  const close = (): void => {
    stopHealth();
    for (const listener of listeners) listener.close();
    server.forceShutdown();
    hangUp();
  };

  const bound: Address[] = [];
  const failures: { error: Error; isInUse: boolean }[] = [];
  for (const { host, port: given } of addresses) {
    const address = { host, port: bound.at(0)?.port ?? given };
    const listener = createServer({ noDelay: true }, (socket) => void accept(socket));
    listener.maxConnections = MOST_CONNECTIONS;
    try {
      await once(listener.listen(address.port, host), 'listening');
      // A process that is out of file descriptors fails to accept, and may do better later.
      listeners.push(listener.on('error', () => undefined));
      bound.push({ host, port: (listener.address() as AddressInfo).port });
    } catch (error) {
      failures.push({
        error: cannotListen(address, error),
        isInUse: codeOf(error) === 'EADDRINUSE',
      });
    }
  }
  // A host without IPv6 still has "localhost" stand for ::1 too. A port in use is never passed over.
  const fatal = failures.find(({ isInUse }) => bound.length === 0 || isInUse);
  if (fatal) {
    close();
    throw fatal.error;
  }
  return { address: bound[0], others: bound.slice(1), hangUp, close };
}
