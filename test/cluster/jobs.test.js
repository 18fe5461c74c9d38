import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { fold } from '../../dist/library/index.js';
import { emptyCluster, freePort, runningCluster } from '../support/cluster.js';
import {
  essence,
  eventually,
  firefold,
  jsonLines,
  result,
  scratch,
  start,
  succeeds,
} from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';

const SEQUENCE = 'HPHPPHHPHPPHPHHPPHPH';
const SHORT = ['--seed', 3, '--population', 4, '--max-intervals', 5];

test.serial(
  'the services start in any order, and a job with no agents waits and says so',
  async (t) => {
    const cluster = await emptyCluster(t);
    await cluster.startCoordinator();
    const client = cluster.client(['fold', SEQUENCE, '--max-intervals', 5, '--json']);
    await eventually(() => client.stderr.includes('waiting for agents'));
    await cluster.coordinator.signal('SIGTERM');
    await cluster.launchAgent(['--threads', 2]).logged('cannot reach the coordinator');
    await cluster.startCoordinator();
    await eventually(() => client.stderr.includes('waiting for NATS'));
    t.is((await fetch(`${cluster.http}/healthz`)).status, 200);
    t.is((await fetch(`${cluster.http}/readyz`)).status, 503);
    await cluster.startNats();
    const [remote] = jsonLines(await succeeds(client));
    t.is(remote.population, 4);
    t.deepEqual(essence(remote), essence(await result(remote.replay.split(' ').slice(1))));
  },
);

test.serial(
  'a file of records is a durable queue that can be listed, cancelled and watched',
  async (t) => {
    const cluster = await emptyCluster(t);
    await cluster.startNats();
    await cluster.startCoordinator();
    const input = `>a\n${SEQUENCE}\n>b\nHHPPHHPH\n>c\nMQIFVKTLTG\n`;
    const jobIds = (await succeeds(cluster.client(['fold', '-', ...SHORT, '--detach'], { input })))
      .trim()
      .split('\n');
    await cluster.coordinator.signal('SIGKILL');
    await cluster.startCoordinator();
    t.like(await cluster.results(['jobs']), [
      { jobId: jobIds[0], id: 'a', state: 'waiting' },
      { jobId: jobIds[1], id: 'b', state: 'queued' },
      { jobId: jobIds[2], id: 'c', state: 'queued' },
    ]);
    t.like(await cluster.results(['cancel', jobIds[1]]), [
      { state: 'ended', stopReason: 'cancelled' },
    ]);
    await cluster.startAgent();
    const out = path.join(scratch(t), 'out');
    const watched = await cluster.results(['watch', ...jobIds, '--out', out]);
    t.deepEqual(
      watched.map(({ stopReason }) => stopReason),
      ['intervals', 'intervals'],
    );
    t.deepEqual(essence(watched[1]), essence(await result(['fold', 'MQIFVKTLTG', ...SHORT])));
    t.deepEqual(JSON.parse(readFileSync(path.join(out, 'c/result.json'))), watched[1]);
    t.regex(await succeeds(cluster.client(['jobs'])), /b +ended \(cancelled\)/);
    t.like(await cluster.client(['watch', 'nothing']).ended, { code: 2, stdout: '' });
  },
);

test.serial(
  'a client that leaves does not end its job, but the library cancels on abort',
  async (t) => {
    const cluster = await runningCluster(t, 1);
    const client = cluster.client(['fold', SEQUENCE, '--population', 2, '--time', '2m', '--json']);
    await eventually(() => client.stderr.includes('best'));
    const { code, stdout, stderr } = await client.signal('SIGINT');
    t.is(code, 0);
    t.is(jsonLines(stdout)[0].stopReason, 'interrupted');
    t.regex(stderr, /firefold watch j\w+/);
    await cluster.reached((await cluster.reached(1)) + 2);
    const [{ jobId }] = await cluster.results(['jobs']);
    t.like(await cluster.results(['cancel', jobId]), [{ stopReason: 'cancelled', energy: -11 }]);

    const stop = new AbortController();
    const onProgress = ({ intervals }) => intervals > 0 && stop.abort();
    const aborted = await fold(SEQUENCE, {
      coordinator: cluster.address,
      time: '2m',
      signal: stop.signal,
      onProgress,
    });
    t.is(aborted.stopReason, 'cancelled');
    t.like(await cluster.results(['bench', 'HP1-fcc', '--runs', 2]), [{ hits: 2 }]);
  },
);

test.serial('two clusters share one NATS', async (t) => {
  const first = await runningCluster(t, 1);
  const second = await emptyCluster(t);
  await second.startCoordinator('--nats', first.natsUrl);
  await second.startAgent('--nats', first.natsUrl);
  const commands = [1, 2].map((seed) => [
    'fold',
    SEQUENCE,
    '--algorithm',
    'firefly',
    '--seed',
    seed,
    '--max-intervals',
    500,
  ]);
  const remote = await Promise.all(
    [first, second].map((cluster, at) => cluster.results(commands[at])),
  );
  for (const at of [0, 1]) t.deepEqual(essence(remote[at][0]), essence(await result(commands[at])));
});

test.serial('a population too large for one message travels in several', async (t) => {
  const cluster = await runningCluster(t, 1);
  const command = [
    'fold',
    '(HHPHP)100',
    '--seed',
    1,
    '--population',
    1500,
    '--interval',
    100,
    '--max-intervals',
    2,
  ];
  t.deepEqual(essence((await cluster.results(command))[0]), essence(await result(command)));
});

test.serial('two processes cannot own one state directory', async (t) => {
  const cluster = await runningCluster(t, 0);
  const { code, stderr } = await firefold([
    'coordinator',
    '--nats',
    cluster.natsUrl,
    '--state-dir',
    cluster.stateDir,
    '--listen',
    ':0',
    '--http',
    ':0',
  ]);
  t.is(code, 2);
  t.regex(stderr, new RegExp(`in use by process ${cluster.coordinator.child.pid}`));
});

test.serial('"firefold cluster" runs a job and takes its processes with it', async (t) => {
  const stateDir = path.join(scratch(t), 'state');
  const cluster = start([
    'cluster',
    '--nats-server',
    natsServerPath(),
    '--agents',
    2,
    '--listen',
    ':0',
    '--http',
    ':0',
    '--state-dir',
    stateDir,
  ]);
  t.teardown(() => cluster.signal('SIGTERM'));
  const [, address] = await eventually(() => /coordinator +(\S+)/.exec(cluster.stdout));
  t.is((await result(['fold', '--benchmark', 'HP1-cubic', '--coordinator', address])).energy, -32);
  // The children share its stderr, so this resolves only when they have gone too.
  t.is((await cluster.signal('SIGTERM')).code, 0);
  t.true(existsSync(path.join(stateDir, 'checkpoints')));
});

test('a coordinator that is not there, or a nats-server that is not, is a clear error', async (t) => {
  const absent = await firefold(['jobs', '--coordinator', `127.0.0.1:${await freePort()}`]);
  t.is(absent.code, 1);
  t.regex(absent.stderr, /^firefold: no coordinator answers at 127\.0\.0\.1:\d+; .*\n$/);
  t.regex(
    (await firefold(['cluster', '--nats-server', 'no-such-program'])).stderr,
    /is not a program/,
  );
});
