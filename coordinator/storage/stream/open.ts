// Joins the election among the coordinators that share a JetStream store.

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Defer } from '../../../shared/lifetime.js';
import type { Settings } from '../../../shared/plumbing/config/schema.js';
import { InputError } from '../../../shared/errors.js';
import type { Log } from '../../../shared/plumbing/log/log.js';
import { JetStream } from '../../../shared/plumbing/transport/nats/jetstream.js';
import { natsServers } from '../../../shared/plumbing/transport/nats/servers.js';
import { Election, type ElectionParts } from './election.js';
import type { Clock, Leader } from './lease.js';

/** Its timers keep no process alive. */
export const SYSTEM_CLOCK: Clock = {
  now: () => performance.now(),
  sleep: (ms) => sleep(ms, undefined, { ref: false }),
};

export async function openStream(settings: Settings, log: Log, defer: Defer): Promise<JetStream> {
  if ((await natsServers(settings)).length === 0) {
    throw new InputError('--store nats needs a server; give its URL with --nats');
  }
  const stream = new JetStream(settings, log);
  defer(() => stream.close());
  return stream;
}

export function electionOn(
  stream: JetStream,
  { maxStore }: Settings,
  parts: Pick<ElectionParts, 'log' | 'onLeader'>,
  addresses: Omit<Leader, 'id'> = {},
): Election {
  const self = { id: randomBytes(8).toString('hex'), ...addresses };
  return new Election({ ...parts, stream, self, clock: SYSTEM_CLOCK, maxBytes: maxStore });
}
