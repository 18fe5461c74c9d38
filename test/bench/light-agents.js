// Many agents of 8 threads in one process, each with its own gRPC and NATS connection. They hand back
// two real members in turn, so that only the barrier's own cost is left, and at its worst: every
// fold must be scored again, and selection, if the job has it, replaces most members every time.
// To a piece of a proof they answer that they got one choice further.
//
// node light-agents.js ROOT NATS COORDINATOR COUNT, where ROOT is this checkout or a release.

import { existsSync } from 'node:fs';

const LIFETIME_MS = 300_000;
const PIECE = { ms: 200, depth: 30, width: 1000 };
const [root, nats, coordinator, count] = process.argv.slice(2);
const from = (name) => import(`${root}/dist/${name}.js`);
const { CoordinatorLink } = await from('node-agent/link');
const { createTaskRunner } = await from('node-agent/task-runner');
const { SILENT } = await from('shared/plumbing/log/log');
const { coordinatorAccess } = await from('shared/plumbing/transport/grpc-access');
const { kindOf } = await from('shared/science/jobs/kinds');
const { loadKernelModules } = await from('shared/science/kernel/modules');
const settings = await (
  await from('shared/plumbing/config/settings')
).loadSettings({ nats, coordinator }, {});
const runTask = createTaskRunner(loadKernelModules(), kindOf, () => performance.now());

function answerLease({ work, done }) {
  const { task, seconds } = JSON.parse(work).input;
  if (!task) return setImmediate(() => done(runTask(work)));
  const { path, widths, fixed } = task.piece;
  const deeper = Array(Math.max(0, PIECE.depth - path.length, fixed + 1 - path.length)).fill(0);
  const rest = {
    path: [...path, ...deeper],
    widths: [...widths, ...deeper.map(() => PIECE.width)],
    fixed,
  };
  const canGoOn = ++rest.path[rest.path.length - 1] < rest.widths.at(-1);
  const answer = JSON.stringify({
    ...{ rest: canGoOn ? rest : undefined, finds: [], count: { energy: 0, folds: '0' } },
    ...{ evaluations: 1, seconds: seconds + PIECE.ms / 1000 },
  });
  return setTimeout(
    () => done({ answer, evaluations: 1, seconds: PIECE.ms / 1000 }),
    PIECE.ms * (0.5 + Math.random()),
  );
}

let samples;
function advanceMembers(tasks) {
  const { jobKey, spec, guidance, member: first } = tasks[0].work;
  if (samples?.jobKey !== jobKey) {
    const steps = 500 * spec.sequence.length;
    const sample = (index) =>
      runTask({ jobKey, spec, guidance: { ...guidance, steps }, member: { ...first, index } })
        .outcome;
    samples = { jobKey, outcomes: [0, 1].map(sample) };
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
}

const workforce = {
  threads: 8,
  run: (tasks) =>
    typeof tasks[0]?.work === 'object' ? advanceMembers(tasks) : tasks.forEach(answerLease),
};

async function linkParts() {
  if (existsSync(`${root}/dist/shared/plumbing/transport/nats.js`)) {
    const { NatsBarriers, natsOptions } = await from('shared/plumbing/transport/nats');
    return [
      await coordinatorAccess(settings),
      new NatsBarriers(await natsOptions(settings), SILENT),
    ];
  }
  const { NatsBarriers } = await from('shared/plumbing/transport/nats/barriers');
  return [
    {
      addresses: () => settings.coordinator,
      accessTo: (address) => coordinatorAccess(settings, address),
    },
    await NatsBarriers.open(settings, SILENT),
  ];
}

for (let agent = 0; agent < Number(count); agent++) {
  const [access, barriers] = await linkParts();
  new CoordinatorLink(access, {
    name: 'light',
    workforce,
    barriers,
    log: SILENT,
    onRefusal: console.error,
  });
}
setTimeout(() => process.exit(), LIFETIME_MS);
