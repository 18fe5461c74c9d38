// Gets a barrier to the agents that hold members of its job, and to no others.
//
// An agent subscribes to a job's subject when its first slice arrives, which is too late for the
// barrier that goes out with that slice. So each agent also has a subject of its own, for that barrier.

import type { BarrierPublisher } from '../shared/plumbing/transport/links.js';
import { type BarrierMessage, subjectFor } from '../shared/plumbing/transport/messages.js';
import type { Peer, Roster } from './roster.js';

export interface Audience {
  /** The agents that owe members. */
  holders: Iterable<Peer>;
  /** Those that have been dealt members since the last broadcast. */
  newcomers: Iterable<Peer>;
}

export function broadcast(
  { peers, barrierSubject }: Roster,
  nats: BarrierPublisher | undefined,
  barrier: BarrierMessage,
  { holders, newcomers }: Audience,
): void {
  let needsNats = false;
  for (const peer of holders) {
    if (peer.usesNats) needsNats = true;
    else peer.outlet.send({ barrier });
  }
  // A deaf agent gets no slices, so only this can show that it hears again.
  const singledOut = new Set([...newcomers, ...[...peers].filter(({ isDeaf }) => isDeaf)]);
  const ids = [...singledOut].filter(({ usesNats }) => usesNats).map(({ id }) => id);
  if (needsNats) ids.push(barrier.jobId);
  const subjects = ids.map((id) => subjectFor(barrierSubject, id));
  if (subjects.length > 0) nats?.publish(subjects, barrier);
}
