import { Server, type ServerCredentials } from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { type Address, formatAddress } from '../config/parsers.js';
import { cannotListen, type Health } from '../http/server.js';
import { CHANNEL_OPTIONS } from './proto.js';

const HEALTH_EVERY_MS = 200;

export interface GrpcListener {
  /** With the port that was chosen, if 0 was asked for. */
  address: Address;
  close(): void;
}

/** Serves whatever `addServices` adds, and gRPC health for "liveness", "readiness" and "". */
export async function serveGrpc(
  address: Address,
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

  const port = await new Promise<number>((resolve, reject) => {
    server.bindAsync(formatAddress(address), credentials, (error, bound) => {
      if (error) reject(cannotListen(address, error));
      else resolve(bound);
    });
  });
  const timer = setInterval(publishReadiness, HEALTH_EVERY_MS);
  return {
    address: { host: address.host, port },
    close: () => {
      clearInterval(timer);
      server.forceShutdown();
    },
  };
}
