// What a caller can and cannot make a coordinator do, with a token and without.

import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Client, credentials, Metadata, status as Code } from '@grpc/grpc-js';
import test from 'ava';
import { CHANNEL_OPTIONS, fieldsOf, Jobs } from '../../dist/shared/plumbing/transport/proto.js';
import { checkBounds, MOST_ITEMS } from '../../dist/shared/plumbing/transport/request-bounds.js';
import { makeCertificate } from '../support/certificates.js';
import { emptyCluster, runningCluster } from '../support/cluster.js';
import { eventually, jsonLines, result, scratch, start } from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';
import { randomSequence, randomStream } from '../support/science.js';

const asIs = (bytes) => bytes;
/** Just under 4 MiB of field 1 with no content. */
const EMPTY_SPECS = Buffer.alloc(4e6).fill(Buffer.from([0x0a, 0]));

function rawClient(t, { address }, token) {
  const client = new Client(address, credentials.createInsecure(), CHANNEL_OPTIONS);
  t.teardown(() => client.close());
  const metadata = new Metadata();
  if (token) metadata.set('authorization', `Bearer ${token}`);
  return {
    ask: (method, bytes) =>
      new Promise((resolve) =>
        client.makeUnaryRequest(
          `/firefold.v1.${method}`,
          asIs,
          asIs,
          bytes,
          metadata,
          (error, answer) => resolve(error ?? answer),
        ),
      ),
    watchHealth: () =>
      client.makeServerStreamRequest('/grpc.health.v1.Health/Watch', asIs, asIs, Buffer.alloc(0)),
  };
}

test('every repeated field that a coordinator receives has a bound, which is checked before decoding', (t) => {
  const repeatedIn = (type) =>
    [...fieldsOf(type).values()].flatMap((field) => [
      ...(field.isRepeated ? [field.path] : []),
      ...(field.type ? repeatedIn(field.type) : []),
    ]);
  const requests = [
    'AgentMessage',
    ...Object.values(Jobs.service).map(({ requestType }) => requestType.type.name),
  ];
  t.deepEqual(
    requests.flatMap(repeatedIn).filter((path) => !(path in MOST_ITEMS)),
    [],
  );
  t.true(repeatedIn('SubmitRequest').includes('EnergyModel.contacts'));
  const withNative = (count) =>
    Jobs.service.Submit.requestSerialize({ specs: [{ native: Array(count).fill(-70_000) }] });
  t.notThrows(() => checkBounds('SubmitRequest', withNative(20_000)));
  t.throws(() => checkBounds('SubmitRequest', withNative(20_001)), {
    message: /JobSpec.native can have at most 20,000/,
  });
  // A spec sent as a number would be decoded as a message all the same.
  t.throws(() => checkBounds('SubmitRequest', Buffer.from([0x08, 0x02, 0x0a, 0])), {
    message: /not protobuf/,
  });
});

test.serial(
  'a coordinator with a small heap outlives huge requests, and a stranger cannot fill its log',
  async (t) => {
    const env = { FIREFOLD_TOKEN: 'secret', NODE_OPTIONS: '--max-old-space-size=96' };
    const cluster = await runningCluster(t, 0, { env });
    const [stranger, client] = [rawClient(t, cluster), rawClient(t, cluster, 'secret')];
    t.like(await stranger.ask('Jobs/Submit', EMPTY_SPECS), { code: Code.UNAUTHENTICATED });
    t.regex(
      (await client.ask('Jobs/Submit', EMPTY_SPECS)).details,
      /specs can have at most 50,000/,
    );
    t.like(await client.ask('Jobs/Submit', EMPTY_SPECS.subarray(0, 100_000)), {
      code: Code.INVALID_ARGUMENT,
    });
    await Promise.all(
      Array.from({ length: 200 }, () => stranger.ask('Jobs/Delete', Buffer.alloc(0))),
    );
    t.true(
      jsonLines(cluster.coordinator.stderr).filter(({ message }) => /refused a call/.test(message))
        .length <= 2,
    );

    const watches = Array.from({ length: 20 }, () => stranger.watchHealth().on('error', () => {}));
    const answers = await Promise.all(
      watches.map((watch) =>
        once(watch, 'data').then(
          () => Code.OK,
          ({ code }) => code,
        ),
      ),
    );
    t.is(answers.filter((code) => code === Code.RESOURCE_EXHAUSTED).length, 4);
    t.deepEqual(await cluster.results(['jobs']), []);
  },
);

test.serial(
  "an agent's token cannot touch jobs, and tokens and the certificate are rotated without a restart",
  async (t) => {
    const [folder, next] = [scratch(t), scratch(t)];
    const [tokenFile, agentFile] = ['token', 'agent-token'].map((name) => path.join(folder, name));
    writeFileSync(tokenFile, 'first');
    writeFileSync(agentFile, 'worker');
    const { cert, key } = makeCertificate(folder);
    const cluster = await emptyCluster(t);
    await cluster.startCoordinator(
      '--nats',
      'none',
      '--token-file',
      tokenFile,
      '--agent-token-file',
      agentFile,
      '--tls-cert',
      cert,
      '--tls-key',
      key,
    );
    const agent = await cluster.startAgent(
      '--nats',
      'none',
      '--token-file',
      agentFile,
      '--tls-ca',
      cert,
    );
    const jobsWith = (token) => cluster.client(['jobs', '--token', token, '--tls-ca', cert]).ended;
    t.regex((await jobsWith('worker')).stderr, /only for agents/);

    writeFileSync(tokenFile, 'second\nthird\n');
    cpSync(makeCertificate(next).key, key);
    await cluster.coordinator.logged('keeping the old secrets');
    cpSync(path.join(next, 'tls.crt'), cert);
    await cluster.coordinator.logged('took up new');
    t.regex((await jobsWith('first')).stderr, /token is wrong/);
    t.like(await jobsWith('third'), { code: 0 });

    // Silence ends the agent's stream, and it comes back with what its files say now.
    writeFileSync(agentFile, 'worker-2');
    agent.child.kill('SIGSTOP');
    await cluster.coordinator.logged('an agent left');
    agent.child.kill('SIGCONT');
    const job = ['fold', 'H40', '--population', 4, '--interval', 20_000, '--max-intervals', 3];
    t.like(await cluster.results([...job, '--token', 'second', '--tls-ca', cert]), [
      { intervals: 3 },
    ]);
  },
);

test.serial("the NATS of a cluster with a token lets in only that cluster's agents", async (t) => {
  const places = ['--listen', ':0', '--http', ':0', '--state-dir', scratch(t)];
  const cluster = start([
    'cluster',
    '--nats-server',
    natsServerPath(),
    '--agents',
    0,
    '--token',
    'secret',
    ...places,
  ]);
  t.teardown(() => cluster.signal('SIGTERM'));
  const [, address, nats] = await eventually(() =>
    /coordinator +(\S+).*\nnats +(\S+)\n/s.exec(cluster.stdout),
  );
  const agentWith = (...flags) => {
    const agent = start([
      'agent',
      '--threads',
      1,
      '--coordinator',
      address,
      '--nats',
      nats,
      '--token',
      'secret',
      ...flags,
    ]);
    t.teardown(() => agent.signal('SIGKILL'));
    return agent;
  };
  const outsider = agentWith('--nats-password', 'guess');
  await outsider.logged('Authorization Violation');
  await outsider.signal('SIGTERM');
  await agentWith().logged('connected to NATS');
  const job = ['fold', 'H40', '--population', 4, '--interval', 20_000, '--max-intervals', 3];
  t.like(await result([...job, '--coordinator', address, '--token', 'secret']), { intervals: 3 });
});

test.serial('a job whose answer does not fit in a message fails, and cuts no stream', async (t) => {
  const cluster = await runningCluster(t, 1);
  const spec = {
    ...{ kind: 'exact', lattice: 'cubic', energyModel: { name: 'hp' }, algorithm: 'swarm' },
    ...{
      sequence: randomSequence(randomStream(1), 'HP', 1000),
      population: 2000,
      interval: 1,
      without: ['threading', 'growth'],
    },
  };
  const { Submit } = Jobs.service;
  const answer = await rawClient(t, cluster).ask(
    'Jobs/Submit',
    Submit.requestSerialize({ specs: [spec] }),
  );
  const { code, stderr } = await cluster.client([
    'watch',
    Submit.responseDeserialize(answer).jobIds[0],
  ]).ended;
  t.is(code, 1);
  t.regex(stderr, /does not fit in a message; lower --population/);
  t.notRegex(cluster.coordinator.stderr, /an agent left/);
});
