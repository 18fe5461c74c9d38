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
import { statusOf } from './status.js';

/** Of those that run, those that are next, and those that ended last. */
const LISTED_JOBS = { running: 1024, next: 25, ended: 25 };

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

function nextJobIds({ queue, scheduler }: Coordinator): string[] {
  const next: string[] = [];
  for (const batchId of scheduler.activeBatchIds()) {
    const jobIds = queue.jobIdsOf(batchId);
    const first = jobIds.indexOf(scheduler.nextOf(batchId) ?? '');
    const some = first < 0 ? [] : jobIds.slice(first, first + LISTED_JOBS.next - next.length);
    if (next.push(...some.filter((jobId) => !queue.hasStopped(jobId))) === LISTED_JOBS.next) break;
  }
  return next;
}

function snapshot(coordinator: Coordinator, activity: Activity, chosenId: string): LiveView {
  const { queue, roster, scheduler } = coordinator;
  const listed = [
    ...[...scheduler.runs.keys()].slice(0, LISTED_JOBS.running),
    ...nextJobIds(coordinator),
    ...queue.recent.slice(-LISTED_JOBS.ended).reverse(),
  ];
  const shownId = queue.entry(chosenId) ? chosenId : listed.at(0);
  const shown = scheduler.runs.get(shownId ?? '')?.job;
  const members = shown?.progress.intervals
    ? coordinator.kindOf(shown.spec).lockstep?.members(shown.progress)
    : [];
  return {
    jobCount: queue.size,
    unfinished: queue.unfinished,
    jobs: listed.map((jobId) => {
      const { spec, state, stopReason, best, seconds, intervals } = statusOf(
        coordinator,
        jobId,
        false,
      );
      return {
        jobId,
        name: spec.name,
        residues: spec.sequence.length,
        state: stopReason || state,
        energy: intervals > 0 ? fromMillionths(best[0].energy) : undefined,
        seconds,
      };
    }),
    job: shownId === undefined ? undefined : toJobView(statusOf(coordinator, shownId)),
    energies: members?.map(({ energy }) => fromMillionths(energy)) ?? [],
    agents: Array.from(roster.peers, (peer) => activity.viewOf(peer, scheduler.workOn(peer))),
  };
}

export function livePageRoutes(
  coordinator: Coordinator,
  token: string | undefined,
  address: Address,
): Routes {
  const activity = new Activity();
  coordinator.on('work', (...work) => activity.record(...work, performance.now() / 1000));
  return (request, { pathname, searchParams }) => {
    const refused = refusal(request, token, address);
    if (refused) return refused;
    if (pathname === '/') {
      return { type: 'text/html; charset=utf-8', body: renderPage('live', 'Firefold', null) };
    }
    if (pathname !== '/snapshot') return undefined;
    const view = snapshot(coordinator, activity, searchParams.get('job') ?? '');
    return { type: 'application/json', body: JSON.stringify(view) };
  };
}
