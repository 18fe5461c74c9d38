// Many agents of 8 threads in one process, each with its own gRPC and NATS connection. They hand back
// two real members in turn, so that only the barrier's own cost is left, and at its worst: every
// fold must be scored again, and selection, if the job has it, replaces most members every time.

import { CoordinatorLink } from '../../dist/node-agent/link.js';
import { loadSettings } from '../../dist/shared/plumbing/config/settings.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { coordinatorAccess } from '../../dist/shared/plumbing/transport/grpc-access.js';
import { NatsBarriers, natsOptions } from '../../dist/shared/plumbing/transport/nats.js';
import { advance } from '../support/science.js';

const LIFETIME_MS = 300_000;
const [nats, coordinator, count] = process.argv.slice(2);
const settings = await loadSettings({ nats, coordinator }, {});

let samples;
const workforce = {
  threads: 8,
  run(tasks) {
    const { jobKey, spec, guidance, member: first } = tasks[0].work;
    if (samples?.jobKey !== jobKey) {
      const two = [0, 1].map((index) => ({ ...first, index }));
      samples = { jobKey, outcomes: advance(spec, { ...guidance, steps: 50_000 }, two) };
    }
    const { member, feedback } = samples.outcomes[guidance.interval % 2];
    setImmediate(() => {
      for (const { work, done } of tasks) {
        const outcome = {
          member: { ...member, index: work.member.index },
          evaluations: 1,
          finds: [],
          feedback: [feedback[0], feedback[1], Math.random()],
        };
        done({ outcome, evaluations: 1, seconds: 0 });
      }
    });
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
