import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { runningCluster } from '../support/cluster.js';
import { essence, eventually, result, scratch, succeeds } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';

const FOLD = ['fold', sequenceOf('3PNX'), '--lattice', 'diamond', '--seed', 3];

const replayOf = ({ replay }) => result([...replay.split(' ').slice(1), '--threads', 1]);

test.serial(
  'a job that began on one agent puts four more to work, and replays on one thread',
  async (t) => {
    const cluster = await runningCluster(t, 1);
    const [{ jobId }] = await cluster.results([
      ...FOLD,
      '--time',
      '10m',
      '--interval',
      20_000,
      '--detach',
    ]);
    await cluster.reached(3);
    const added = await Promise.all(
      [1, 2, 3, 4].map(() => cluster.startAgent('--log-level', 'debug')),
    );
    await Promise.all(added.map((agent) => agent.logged('received a slice')));
    await eventually(async () => (await cluster.snapshot()).job.result.population === 5);
    await cluster.results(['cancel', jobId]);
    const [ended] = await cluster.results(['watch', jobId]);
    t.regex(ended.replay, /--population 1 --schedule \S*:p5/);
    t.deepEqual(essence(await replayOf(ended)), essence(ended));
  },
);

test.serial(
  'idle threads are told of, and a job that ended is extended from any client',
  async (t) => {
    const cluster = await runningCluster(t, 2);
    const client = cluster.client([...FOLD, '--population', 1, '--time', '10m']);
    const idle = /1 of 2 threads is idle, because the job has 1 member; without --population/;
    await eventually(() => idle.test(client.stderr));
    const [{ jobId, note }] = await cluster.results(['jobs']);
    for (const text of [note, (await cluster.snapshot()).job.note]) t.regex(text, idle);
    t.like(await cluster.client(['resume', jobId, '--time', '1h']).ended, { code: 2 });

    const [{ intervals, energy }] = await cluster.results(['cancel', jobId]);
    const out = path.join(scratch(t), 'longer');
    const [longer] = await cluster.results([
      'resume',
      jobId,
      '--max-intervals',
      intervals + 5,
      '--out',
      out,
    ]);
    t.like(longer, { intervals: intervals + 5, stopReason: 'intervals' });
    t.true(longer.energy <= energy);
    t.is(JSON.parse(readFileSync(path.join(out, 'result.json'))).moves, longer.moves);
    t.deepEqual(essence(await replayOf(longer)), essence(longer));

    const again = cluster.client(['resume', jobId]);
    await succeeds(again);
    t.regex(again.stderr, /has reached its limits/);
  },
);
