import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { credentials, status as Code } from '@grpc/grpc-js';
import test from 'ava';
import { journalOf } from '../support/fixtures.js';
import { CHANNEL_OPTIONS, Jobs } from '../../dist/shared/plumbing/transport/proto.js';
import { BROKEN_KERNEL, fastaOf, namesOf } from '../support/batches.js';
import { runningCluster } from '../support/cluster.js';
import {
  essence,
  eventually,
  jsonLines,
  result,
  results,
  scratch,
  succeeds,
} from '../support/processes.js';
import { specOf } from '../support/science.js';

const SHORT = ['--seed', 3, '--population', 2, '--interval', 20_000, '--max-intervals', 2];
const batchIn = ({ stderr }) => /batch (b\w+)/.exec(stderr)?.[1];

test.serial(
  'a batch outlives an agent, the coordinator and its client, with every record answered once',
  async (t) => {
    const cluster = await runningCluster(t, 2);
    const [records, input] = [2500, fastaOf(2500)];
    const client = cluster.client(['fold', '-', ...SHORT, '--json'], { input });
    const moreThan = (count) =>
      eventually(() => [client.stdout.split('\n').length].find((lines) => lines > count + 1));
    await moreThan(0);
    await cluster.agents[0].signal('SIGKILL');
    await moreThan((await moreThan(0)) + 50);
    await cluster.coordinator.signal('SIGKILL');
    await cluster.startCoordinator();
    await moreThan((await moreThan(0)) + 50);
    const seen = jsonLines((await client.signal('SIGKILL')).stdout);
    t.true(seen.length < records, 'the batch is still running');

    const out = scratch(t);
    const watched = await cluster.results(['watch', batchIn(client), '--out', out]);
    t.deepEqual(
      watched.map(({ id }) => id),
      namesOf(records),
    );
    t.deepEqual(watched.slice(0, seen.length), seen);
    t.deepEqual(
      watched.map(essence),
      (await results(['fold', '-', ...SHORT], { input })).map(essence),
    );
    t.is(readFileSync(path.join(out, 'summary.csv'), 'utf8').split('\n').length, records + 2);
  },
);

test.serial(
  'a batch larger than a message is queued whole, and can be cancelled and deleted',
  async (t) => {
    const cluster = await runningCluster(t, 0);
    const submitter = cluster.client(['fold', '-', '--detach'], { input: fastaOf(1500, 3000) });
    const jobIds = (await succeeds(submitter)).trim().split('\n');
    const batchId = batchIn(submitter);
    t.is(new Set(jobIds).size, 1500);
    t.regex((await cluster.client(['delete', batchId]).ended).stderr, /has not ended/);
    t.regex(
      (await cluster.client(['cancel', batchId]).ended).stderr,
      /all 1,500 jobs of b\w+ have ended/,
    );
    t.deepEqual(await cluster.results(['delete', jobIds[0]]), [{ deleted: jobIds[0], jobs: 1 }]);
    await cluster.coordinator.signal('SIGKILL');
    await cluster.startCoordinator();
    t.like(
      await cluster.results(['jobs', batchId]),
      jobIds.slice(1).map((jobId) => ({ jobId, stopReason: 'cancelled' })),
    );
    const stored = journalOf(cluster.stateDir).length;
    await cluster.results(['delete', batchId]);
    await eventually(() => journalOf(cluster.stateDir).length < stored / 10);

    await cluster.coordinator.signal('SIGKILL');
    await cluster.startCoordinator('--retention', '1ms');
    const [{ jobId }] = await cluster.results(['fold', 'HPPH', '--detach']);
    await cluster.client(['cancel', jobId]).ended;
    await cluster.coordinator.logged('deleted jobs');
    t.deepEqual(await cluster.results(['jobs']), []);
  },
);

test.serial('a submission that is cut short queues nothing', async (t) => {
  const cluster = await runningCluster(t, 0);
  const client = new Jobs(cluster.address, credentials.createInsecure(), CHANNEL_OPTIONS);
  t.teardown(() => client.close());
  const request = { specs: [specOf({ sequence: 'HPPH' })], more: true };
  const ended = await new Promise((resolve) => client.SubmitBatch(resolve).end(request));
  const dropped = await new Promise((resolve) => {
    const stream = client.SubmitBatch(resolve);
    stream.write(request, () => stream.cancel());
  });
  t.deepEqual([ended.code, dropped.code], [Code.INVALID_ARGUMENT, Code.CANCELLED]);
  t.deepEqual(await cluster.results(['jobs']), []);
});

test.serial(
  'short jobs finish beside ones that never give their thread back, and cancelling frees it',
  async (t) => {
    const cluster = await runningCluster(t, 1);
    const endless = [
      ['H60', '--population', 1000, '--interval', 1e9],
      ['H3900', '--algorithm', 'firefly', '--population', 1, '--start', 'F'.repeat(3899)],
    ];
    const short = ['fold', '(HHP)8', ...SHORT];
    const alone = essence(await result(short));
    // An agent has at most four threads for one core, so these would block it if they were not ended.
    for (const flags of [...endless, ...endless, endless[0]]) {
      const [{ jobId }] = await cluster.results(['fold', ...flags, '--time', '1h', '--detach']);
      t.deepEqual(essence((await cluster.results(short))[0]), alone);
      t.like(await cluster.results(['cancel', jobId]), [{ stopReason: 'cancelled' }]);
    }
    t.notRegex(cluster.coordinator.stderr, /an agent left/);
  },
);

test.serial(
  'a job that fails on every agent ends as failed, and no agent dies of it',
  async (t) => {
    const cluster = await runningCluster(t, 2, { env: BROKEN_KERNEL });
    for (const [sequence, reason] of [
      ['H13', /planted in the kernel/],
      ['H17', /its thread crashed/],
    ]) {
      const { code, stdout } = await cluster.client(['fold', sequence, ...SHORT, '--json']).ended;
      t.is(code, 1);
      t.regex(JSON.parse(stdout).failure, reason);
    }
    t.like(await cluster.results(['fold', 'H14', ...SHORT]), [{ stopReason: 'intervals' }]);
    t.is((await cluster.snapshot()).agents.length, 2);
    t.notRegex(cluster.coordinator.stderr, /an agent left/);
  },
);

test.serial('results of separate batches gather in one directory', async (t) => {
  const cluster = await runningCluster(t, 1);
  const out = scratch(t);
  const fold = (input) => cluster.client(['fold', '-', ...SHORT, '--out', out], { input }).ended;
  const codes = [];
  for (const input of ['>a\nHPPH\n>b\nHPPH', '>c\nHPPH\n>d\nHPPH', '>e\nHPPH\n>a\nHPPH']) {
    codes.push((await fold(input)).code);
  }
  t.deepEqual(codes, [0, 0, 2]);
  t.deepEqual(readFileSync(path.join(out, 'summary.csv'), 'utf8').match(/(?<=^\d,)\w/gm), [
    ...'abcd',
  ]);

  // Neither a local run and its resuming, nor --force for the last batch, costs the first its files.
  const [withLocal, forced] = [scratch(t), scratch(t)];
  for (const copy of [withLocal, forced]) cpSync(out, copy, { recursive: true });
  await result(['fold', 'HPPH', ...SHORT, '--out', withLocal]);
  await result(['resume', withLocal]);
  t.deepEqual(
    readFileSync(path.join(withLocal, 'summary.csv')),
    readFileSync(path.join(out, 'summary.csv')),
  );
  writeFileSync(path.join(forced, 'report.html'), 'mine');
  await succeeds(
    cluster.client(['fold', '-', ...SHORT, '--out', forced, '--force'], { input: fastaOf(2) }),
  );
  t.deepEqual(readdirSync(forced).sort(), [
    'a',
    'b',
    'checkpoints',
    'index.html',
    'r1',
    'r2',
    'report.html',
    'results.jsonl',
    'summary.csv',
  ]);
});
