// The fixtures here were written by the first release, and must never be made again.

import { cpSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import {
  credentials,
  loadPackageDefinition,
  Server,
  ServerCredentials,
  status as Code,
} from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import test from 'ava';
import { CHANNEL_OPTIONS, Jobs } from '../../dist/shared/plumbing/transport/proto.js';
import { emptyCluster, runningCluster } from '../support/cluster.js';
import { eventually, firefold, jsonLines } from '../support/processes.js';

const STATE = 'test/fixtures/state-1';

function releasedService(service) {
  const files = ['firefold/v1/agents.proto', 'firefold/v1/jobs.proto'];
  const definitions = loadSync(files, {
    includeDirs: ['test/fixtures/proto-1'],
    longs: Number,
    defaults: true,
  });
  return loadPackageDefinition(definitions).firefold.v1[service];
}

function releasedClient(t, { address }, service) {
  const Service = releasedService(service);
  const client = new Service(address, credentials.createInsecure(), CHANNEL_OPTIONS);
  t.teardown(() => client.close());
  return client;
}

test.serial("every call of the first release's proto files still works", async (t) => {
  const cluster = await runningCluster(t, 1);
  const jobs = releasedClient(t, cluster, 'Jobs');
  const [submit, cancel] = [jobs.Submit, jobs.Cancel].map((call) => promisify(call.bind(jobs)));
  const spec = {
    sequence: 'HPPH',
    lattice: 'square',
    energyModel: { name: 'hp' },
    algorithm: 'swarm',
    population: 2,
  };
  const { jobIds } = await submit({
    specs: [
      { ...spec, name: 'short', limits: { target: -1e6 } },
      { ...spec, name: 'endless' },
    ],
  });

  const ended = (await jobs.Watch({ jobId: jobIds[0] }).toArray()).at(-1);
  t.like(ended, {
    ...{ jobId: jobIds[0], state: 'ended', stopReason: 'target', best: [{ energy: -1e6 }] },
    spec: { energyModel: { alphabet: 'HP', contacts: [-1e6, 0, 0, 0] } },
  });
  t.is(ended.trace.at(-1).energy, -1e6);

  const seen = [];
  for await (const { state, stopReason, intervals } of jobs.Watch({ jobId: jobIds[1] })) {
    if (state === 'running' && intervals > 0) {
      t.like(await cancel({ jobId: jobIds[1] }), { stopReason: 'cancelled' });
    }
    seen.push(stopReason || state);
  }
  t.deepEqual([...new Set(seen)].slice(-2), ['running', 'cancelled']);
  t.like(await jobs.List({}).toArray(), [
    { spec: { name: 'short' }, trace: [] },
    { spec: { name: 'endless' } },
  ]);
  t.is((await t.throwsAsync(cancel({ jobId: 'nothing' }))).code, Code.INVALID_ARGUMENT);
  t.deepEqual((await submit({ specs: [] })).jobIds, []);

  const agent = releasedClient(t, cluster, 'Agents').Work();
  agent.write({ hello: { name: 'old', threads: 1, searchVersion: 1 } });
  t.regex((await agent.toArray())[0].refusal.reason, /search version 1/);
});

test.serial(
  "the first release's state opens whole, with its ended, running and queued jobs",
  async (t) => {
    const cluster = await emptyCluster(t);
    cpSync(STATE, cluster.stateDir, { recursive: true });
    const listed = jsonLines(readFileSync(`${STATE}/jobs.jsonl`, 'utf8'));
    const [ended, running, queued] = listed.map(({ jobId }) => jobId);
    await cluster.startNats();
    await cluster.startCoordinator();
    t.like(await cluster.results(['jobs']), listed);
    await cluster.coordinator.signal('SIGKILL');
    await cluster.startCoordinator();
    t.like(await cluster.results(['jobs']), listed);
    t.like(await cluster.results(['watch', ended]), [
      JSON.parse(readFileSync(`${STATE}/ended.json`)),
    ]);

    await cluster.startAgent();
    const before = listed[1];
    const after = await eventually(async () =>
      (await cluster.results(['jobs', running])).find(
        ({ intervals }) => intervals > before.intervals,
      ),
    );
    t.true(after.energy <= before.energy && after.seconds > before.seconds);
    await cluster.results(['cancel', running]);
    t.like(await cluster.results(['watch', queued]), [
      {
        intervals: 3,
        matrix: {
          rows: [
            [-2.5, -1],
            [-1, 0],
          ],
        },
      },
    ]);
  },
);

test.serial('an option that a released coordinator would drop is not sent to it', async (t) => {
  const server = new Server();
  let submissions = 0;
  // The second release added this call, and it has no Resume either.
  const { SubmitBatch } = Jobs.service;
  const count = (_, answer) =>
    answer({ code: Code.INVALID_ARGUMENT, details: `job ${++submissions}` });
  server.addService({ ...releasedService('Jobs').service, SubmitBatch }, { SubmitBatch: count });
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind('127.0.0.1:0', ServerCredentials.createInsecure());
  t.teardown(() => server.forceShutdown());
  const fold = (...flags) =>
    firefold(['fold', 'HPPHHPPH', '--coordinator', `127.0.0.1:${port}`, ...flags]);

  t.regex((await fold()).stderr, /job 1/);
  for (const flags of [
    ['--box', '2x2x2'],
    ['--stall', '1s'],
  ]) {
    t.regex((await fold(...flags)).stderr, /is of an earlier release; upgrade it/);
  }
  t.is(submissions, 1);
});
