import { Server, type ServerCredentials } from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { type Address, formatAddress } from '../config/parsers.js';
import { cannotListen } from '../http/listen.js';
import type { Health } from '../http/server.js';
import { CHANNEL_OPTIONS } from './proto.js';

const HEALTH_EVERY_MS = 200;

export interface GrpcListener {
  /** With the port that was chosen, if 0 was asked for. */
  address: Address;
  /** If a name stood for several. */
  others: Address[];
  close(): void;
}

/** Serves whatever `addServices` adds, and gRPC health for "liveness", "readiness" and "". */
export async function serveGrpc(
  addresses: readonly Address[],
  credentials: ServerCredentials,
  health: Health,
  addServices?: (server: Server) => void,
): Promise<GrpcListener> {
  const server = new Server(CHANNEL_OPTIONS);
  addServices?.(server);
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

  const bound: Address[] = [];
  const failures: Error[] = [];
  for (const { host, port: given } of addresses) {
    const address = { host, port: bound.at(0)?.port ?? given };
    await new Promise<void>((resolve) => {
      server.bindAsync(formatAddress(address), credentials, (error, port) => {
        if (error) failures.push(cannotListen(address, error));
        else bound.push({ host, port });
        resolve();
      });
    });
  }
  // A host without IPv6 still has "localhost" stand for ::1 too. A port in use is never passed over.
  const fatal = failures.find(({ message }) => bound.length === 0 || message.includes('in use'));
  if (fatal) {
    server.forceShutdown();
    throw fatal;
  }
  const timer = setInterval(publishReadiness, HEALTH_EVERY_MS);
  return {
    address: bound[0],
    others: bound.slice(1),
    close: () => {
      clearInterval(timer);
      server.forceShutdown();
    },
  };
}
