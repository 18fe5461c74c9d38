// The coordinator's HTTP routes besides probes and metrics. A standby asks the leader for them.

import type { IncomingMessage } from 'node:http';
import { type Address, formatAddress } from '../shared/plumbing/config/parsers.js';
import { isLoopback } from '../shared/plumbing/config/secrets.js';
import type { Reply, Routes } from '../shared/plumbing/http/server.js';
import { renderPage } from '../shared/plumbing/page/document.js';
import { NO_LEADER } from '../shared/plumbing/transport/messages.js';
import type { Doorkeeper } from './doorkeeper.js';
import { snapshot } from './live-page.js';
import type { Office } from './office.js';

const ASK_LEADER_WITHIN_MS = 3000;
/** Marks a request that a standby has passed on, and that must not be passed on again. */
const RELAYED = 'firefold-relayed';

export interface RouteParts {
  address: Address;
  doorkeeper: Doorkeeper;
  office(): Office | undefined;
  /** The HTTP port of the leader, if that is another process. */
  leader(): Address | undefined;
}

/** A browser asks its user for the token as a password; a script sends it as a bearer token. */
function tokenIn({ headers }: IncomingMessage): string {
  const [scheme, value = ''] = (headers.authorization ?? '').split(' ');
  if (scheme.toLowerCase() !== 'basic') return value;
  return Buffer.from(value, 'base64')
    .toString()
    .replace(/^[^:]*:/, '');
}

function refusal(request: IncomingMessage, { doorkeeper, address }: RouteParts): Reply | undefined {
  if (doorkeeper.token !== undefined) {
    if (doorkeeper.isClientToken(tokenIn(request))) return undefined;
    const headers = { 'www-authenticate': 'Basic realm="Firefold"' };
    return {
      status: 401,
      headers,
      body: "give the coordinator's token as the password, with any user name\n",
    };
  }
  // Otherwise a web site could read a loopback page by pointing its own name at 127.0.0.1.
  const host = (request.headers.host ?? '').replace(/:\d+$|[[\]]/g, '');
  if (!isLoopback(address.host) || isLoopback(host)) return undefined;
  return { status: 403, body: 'open this page as localhost, or give the coordinator a token\n' };
}

async function askLeader({ headers }: IncomingMessage, url: URL, leader?: Address): Promise<Reply> {
  const unavailable = { status: 503, body: `${NO_LEADER}, or this standby cannot reach it\n` };
  if (!leader || headers[RELAYED]) return unavailable;
  try {
    const response = await fetch(`http://${formatAddress(leader)}${url.pathname}${url.search}`, {
      headers: { [RELAYED]: '1', authorization: headers.authorization ?? '' },
      signal: AbortSignal.timeout(ASK_LEADER_WITHIN_MS),
    });
    const type = response.headers.get('content-type') ?? undefined;
    return { status: response.status, type, body: await response.text() };
  } catch {
    return unavailable;
  }
}

export function httpRoutes(parts: RouteParts): Routes {
  return async (request, url) => {
    const { pathname, searchParams } = url;
    // It says no more than the metrics do.
    const refused = pathname === '/demand' ? undefined : refusal(request, parts);
    if (refused) return refused;
    if (pathname === '/') {
      return { type: 'text/html; charset=utf-8', body: renderPage('live', 'Firefold', null) };
    }
    if (pathname !== '/snapshot' && pathname !== '/demand') return undefined;
    const office = parts.office();
    if (!office) return askLeader(request, url, parts.leader());
    const view =
      pathname === '/demand'
        ? { threads: office.demand.threads }
        : await snapshot(office.coordinator, office.activity, searchParams.get('job') ?? '');
    return { type: 'application/json', body: JSON.stringify(view) };
  };
}
