// The read-only page on the coordinator's HTTP port, and the snapshot that it polls.

import type { IncomingMessage } from 'node:http';
import type { Address } from '../shared/plumbing/config/parsers.js';
import { isLoopback, isSameSecret } from '../shared/plumbing/config/secrets.js';
import type { Reply, Routes } from '../shared/plumbing/http/server.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import { renderPage } from '../shared/plumbing/page/document.js';
import { type LiveView, toJobView } from '../shared/plumbing/page/views.js';
import { Activity } from './activity.js';
import type { Coordinator } from './coordinator.js';

const LISTED_JOBS = 50;

/** A browser asks its user for the token as a password; a script sends it as a bearer token. */
function showsToken({ headers }: IncomingMessage, token: string): boolean {
  const [scheme, value = ''] = (headers.authorization ?? '').split(' ');
  const password = Buffer.from(value, 'base64')
    .toString()
    .replace(/^[^:]*:/, '');
  return isSameSecret(scheme.toLowerCase() === 'basic' ? password : value, token);
}

function refusal(
  request: IncomingMessage,
  token: string | undefined,
  address: Address,
): Reply | undefined {
  if (token !== undefined) {
    if (showsToken(request, token)) return undefined;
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

function snapshot(coordinator: Coordinator, activity: Activity, chosenId: string | null): LiveView {
  const { queue, roster } = coordinator;
  const all = queue.all();
  const current = queue.pending.at(0);
  const shown = all.find(({ id }) => id === chosenId) ?? current ?? all.at(-1);
  const ended = all.filter(({ stopReason }) => stopReason).reverse();
  const listed = [...queue.pending.slice(0, LISTED_JOBS / 2), ...ended].slice(0, LISTED_JOBS);
  const isRunning = current !== undefined && coordinator.statusOf(current).state === 'running';
  return {
    jobCount: all.length,
    jobs: listed.map((job) => {
      const { jobId, spec, state, stopReason, best, seconds } = coordinator.statusOf(job);
      const energy = job.progress.intervals > 0 ? fromMillionths(best[0].energy) : undefined;
      return {
        jobId,
        name: spec.name,
        residues: spec.sequence.length,
        state: stopReason || state,
        energy,
        seconds,
      };
    }),
    job: shown && toJobView(coordinator.statusOf(shown)),
    energies: shown?.progress.intervals
      ? shown.progress.members.map(({ energy }) => fromMillionths(energy))
      : [],
    agents: Array.from(roster.peers, (peer) => activity.viewOf(peer, isRunning)),
  };
}

export function livePageRoutes(
  coordinator: Coordinator,
  token: string | undefined,
  address: Address,
): Routes {
  const activity = new Activity();
  coordinator.on('interval', (timing) => activity.record(timing, coordinator.roster.peers));
  return (request, { pathname, searchParams }) => {
    const refused = refusal(request, token, address);
    if (refused) return refused;
    if (pathname === '/') {
      return { type: 'text/html; charset=utf-8', body: renderPage('live', 'Firefold', null) };
    }
    if (pathname !== '/snapshot') return undefined;
    const view = snapshot(coordinator, activity, searchParams.get('job'));
    return { type: 'application/json', body: JSON.stringify(view) };
  };
}
