// Takeovers among real processes. `npm run bench -- takeover` measures how long they take.

import { promisify } from 'node:util';
import { credentials, loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import test from 'ava';
import { CHANNEL_OPTIONS } from '../../dist/shared/plumbing/transport/proto.js';
import { essence, eventually, jsonLines, result, succeeds } from '../support/processes.js';
import { replicatedCluster, streamLeaderOf } from '../support/replicated.js';

const JOB = ['fold', '--benchmark', '3PNX', '--seed', 3, '--population', 4, '--interval', 200_000];
const SHORT = ['fold', 'HPHPPHHPHH', '--max-intervals', 2];

for (const [fate, servers, strike] of [
  ['is killed', 1, ({ leader }) => leader.child.kill('SIGKILL')],
  ['is frozen', 1, ({ leader }) => leader.child.kill('SIGSTOP')],
  [
    "is killed with the stream's own leader",
    3,
    async (cluster) => {
      (await streamLeaderOf(cluster)).child.kill('SIGKILL');
      cluster.leader.child.kill('SIGKILL');
    },
  ],
]) {
  test(`when the leader ${fate}, its jobs and results live on with the standby`, async (t) => {
    const cluster = await replicatedCluster(t, { servers });
    const { leader, standby } = cluster;
    const [reported] = await cluster.results(SHORT);
    const [{ jobId }] = await cluster.results([...JOB, '--max-intervals', 1e6, '--detach']);
    const watcher = cluster.client(['watch', jobId, '--json']);
    await eventually(() => watcher.stderr.includes('best'));
    await strike(cluster);
    const [[accepted]] = await Promise.all([
      cluster.results([...SHORT, '--detach']),
      cluster.passesBarriers(standby),
    ]);

    if (fate === 'is frozen') {
      leader.child.kill('SIGCONT');
      await leader.logged('leads no longer');
      await eventually(() =>
        jsonLines(leader.stderr).some((line) => line.leader === standby.address),
      );
      t.is((await cluster.results(['jobs'], leader.address)).length, 3);
      t.is(await cluster.metricOf(leader, 'leader'), 0);
    }
    await cluster.results(['cancel', jobId]);
    const [remote] = jsonLines(await succeeds(watcher));
    t.deepEqual(essence(remote), essence(await result(remote.replay.split(' ').slice(1))));
    const jobIds = (await cluster.results(['jobs'])).map((job) => job.jobId);
    t.deepEqual(jobIds.slice(1), [jobId, accepted.jobId]);
    t.deepEqual(await cluster.results(['watch', jobIds[0]]), [reported]);
  });
}

test("a standby is ready, serves the first release's client and the live page, and leads when the leader stops", async (t) => {
  const cluster = await replicatedCluster(t);
  const { leader, standby } = cluster;
  const definitions = loadSync('firefold/v1/jobs.proto', {
    includeDirs: ['test/fixtures/proto-1'],
    longs: Number,
  });
  const { Jobs } = loadPackageDefinition(definitions).firefold.v1;
  const jobs = new Jobs(standby.address, credentials.createInsecure(), CHANNEL_OPTIONS);
  t.teardown(() => jobs.close());
  const spec = {
    sequence: 'HPPH',
    lattice: 'square',
    energyModel: { name: 'hp' },
    algorithm: 'swarm',
  };
  const { jobIds } = await promisify(jobs.Submit.bind(jobs))({
    specs: [{ ...spec, limits: { target: -1e6 } }],
  });
  t.like((await jobs.Watch({ jobId: jobIds[0] }).toArray()).at(-1), { stopReason: 'target' });
  t.true((await fetch(`${standby.http}/readyz`)).ok);
  t.like(await (await fetch(`${standby.http}/snapshot`)).json(), { jobCount: 1 });
  t.deepEqual(await (await fetch(`${standby.http}/demand`)).json(), { threads: 0 });

  t.is((await leader.signal('SIGTERM')).code, 0);
  t.like(await cluster.results(['jobs']), [{ jobId: jobIds[0], stopReason: 'target' }]);
});
