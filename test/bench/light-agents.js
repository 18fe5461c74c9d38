// Many agents in one process, each with its own gRPC and NATS connection. They advance a member
// for real once, then hand it back unchanged, so that only the barrier's own cost is left.

import { CoordinatorLink } from '../../dist/node-agent/link.js';
import { loadSettings } from '../../dist/shared/config/settings.js';
import { SILENT } from '../../dist/shared/log/log.js';
import { coordinatorAccess } from '../../dist/shared/transport/grpc-access.js';
import { NatsBarriers, natsOptions } from '../../dist/shared/transport/nats.js';
import { advance } from '../support/science.js';

const LIFETIME_MS = 300_000;
const [nats, coordinator, count] = process.argv.slice(2);
const settings = await loadSettings({ nats, coordinator }, {});

let sample;
const workforce = {
  threads: 1,
  abandonQueued: () => {},
  advance({ spec, guidance, members }, done) {
    sample ??= advance(spec, { ...guidance, steps: 500_000 }, members.slice(0, 1))[0];
    setImmediate(
      done,
      members.map(({ index }) => ({ ...sample, finds: [], member: { ...sample.member, index } })),
      0,
    );
  },
};

for (let agent = 0; agent < Number(count); agent++) {
  const barriers = new NatsBarriers(await natsOptions(settings), SILENT);
  new CoordinatorLink(await coordinatorAccess(settings), {
    name: 'light',
    workforce,
    barriers,
    log: SILENT,
    onRefusal: console.error,
  });
}
setTimeout(() => process.exit(), LIFETIME_MS);
