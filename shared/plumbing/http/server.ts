// The HTTP port of a service: probes and metrics, and whatever the service adds.

import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Registry } from 'prom-client';
import type { Address } from '../config/parsers.js';
import { messageOf } from '../../errors.js';
import { cannotListen } from './listen.js';

/** A process that answers at all is alive; readiness is a separate question. */
export interface Health {
  whyNotReady(): string | undefined;
}

export interface Reply {
  status?: number;
  type?: string;
  headers?: Record<string, string>;
  body: string;
}

export type Routes = (request: IncomingMessage, url: URL) => Promise<Reply | undefined>;

/** Probes, scrapers and a few browsers. */
const MOST_CONNECTIONS = 256;
const TIME_LIMITS = {
  headersTimeout: 10_000,
  requestTimeout: 10_000,
  connectionsCheckingInterval: 5000,
};

export interface HttpListener {
  /** With the port that was chosen, if 0 was asked for. */
  address: Address;
  close(): void;
}

async function answer(
  request: IncomingMessage,
  health: Health,
  metrics: Registry,
  routes?: Routes,
): Promise<Reply> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return { status: 405, headers: { allow: 'GET, HEAD' }, body: 'this port is read-only\n' };
  }
  const target = `http://localhost${request.url}`;
  if (!URL.canParse(target)) return { status: 400, body: 'that is not a path\n' };
  const url = new URL(target);
  if (url.pathname === '/healthz') return { body: 'alive\n' };
  if (url.pathname === '/readyz') {
    const problem = health.whyNotReady();
    return problem === undefined ? { body: 'ready\n' } : { status: 503, body: `${problem}\n` };
  }
  if (url.pathname === '/metrics') {
    return { type: metrics.contentType, body: await metrics.metrics() };
  }
  return (await routes?.(request, url)) ?? { status: 404, body: 'there is no such page\n' };
}

function send(response: ServerResponse, { status = 200, type, headers, body }: Reply): void {
  response.writeHead(status, {
    'content-type': type ?? 'text/plain; charset=utf-8',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...headers,
  });
  response.end(body);
}

/** On the first of the addresses. */
export async function serveHttp(
  [address]: readonly Address[],
  health: Health,
  metrics: Registry,
  routes?: Routes,
): Promise<HttpListener> {
  const server = createServer(TIME_LIMITS, (request, response) => {
    answer(request, health, metrics, routes).then(
      (reply) => send(response, reply),
      (error: unknown) => send(response, { status: 500, body: `${messageOf(error)}\n` }),
    );
  });
  server.maxConnections = MOST_CONNECTIONS;
  await once(server.listen(address.port, address.host), 'listening').catch((error: unknown) => {
    throw cannotListen(address, error);
  });
  // A process that is out of file descriptors fails to accept, and may do better later.
  server.on('error', () => undefined);
  return {
    address: { host: address.host, port: (server.address() as AddressInfo).port },
    close: () => server.close().closeAllConnections(),
  };
}
