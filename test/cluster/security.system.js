import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Client, credentials, Metadata, status as Code } from '@grpc/grpc-js';
import test from 'ava';
import { nkeys } from 'nats';
import { SEARCH_VERSION } from '../../dist/shared/science/search/algorithm.js';
import { Agents, CHANNEL_OPTIONS, Jobs } from '../../dist/shared/plumbing/transport/proto.js';
import { makeCertificate } from '../support/certificates.js';
import { emptyCluster, runningCluster } from '../support/cluster.js';
import { essence, eventually, firefold, result, scratch } from '../support/processes.js';

const TOKEN = 'a-token-that-no-log-may-show';
const JOB = ['fold', '--benchmark', '3D103', '--seed', 5, '--population', 4, '--interval', 50_000];

function bearer(token) {
  const metadata = new Metadata();
  metadata.set('authorization', `Bearer ${token}`);
  return metadata;
}

function clientOf(t, Service, cluster) {
  const client = new Service(cluster.address, credentials.createInsecure(), CHANNEL_OPTIONS);
  t.teardown(() => client.close());
  return client;
}

/** Registers, answers its first slice with `reply`, and resolves with the coordinator's last word. */
function rogueAgent(t, cluster, reply, searchVersion = SEARCH_VERSION) {
  const stream = clientOf(t, Agents, cluster).Work(bearer(TOKEN));
  stream.write({ hello: { name: 'rogue', threads: 4, searchVersion } });
  return new Promise((resolve) => {
    stream.on('error', (error) => resolve(error.details));
    stream.on('data', ({ slice, refusal }) => {
      if (refusal) resolve(refusal.reason);
      if (slice) stream.write({ report: { ...slice, outcomes: reply(slice.members[0]) } });
    });
  });
}

test.serial(
  'wrong tokens, false reports and oversized messages are refused, and the job goes on',
  async (t) => {
    const cluster = await runningCluster(t, 1, { env: { FIREFOLD_TOKEN: TOKEN } });
    const [{ jobId }] = await cluster.results([...JOB, '--time', '5m', '--detach']);
    await cluster.reached(2);

    for (const [env, complaint] of [
      [{ FIREFOLD_TOKEN: 'wrong' }, /token is wrong/],
      [{}, /needs a token/],
    ]) {
      const refused = [
        cluster.launchAgent([], { env }),
        ...[['jobs'], ['cancel', jobId], ['watch', jobId], JOB].map((args) =>
          cluster.client(args, { env }),
        ),
      ];
      for (const { code, stderr } of await Promise.all(refused.map(({ ended }) => ended))) {
        t.is(code, 2);
        t.regex(stderr, complaint);
      }
    }
    t.regex(await rogueAgent(t, cluster, () => [], SEARCH_VERSION + 1), /search version/);
    t.regex(await rogueAgent(t, cluster, () => [{}]), /malformed report/);
    t.regex(
      await rogueAgent(t, cluster, (member) => [{ member: { ...member, energy: -99e6 } }]),
      /reported at -99 scores/,
    );
    t.regex(
      await rogueAgent(t, cluster, (member) => [
        { member: { ...member, memory: Buffer.alloc(5e6) } },
      ]),
      /larger than max/,
    );
    const raw = clientOf(t, Client, cluster).makeBidiStreamRequest(
      '/firefold.v1.Agents/Work',
      (bytes) => bytes,
      (bytes) => bytes,
      bearer(TOKEN),
    );
    raw.on('error', () => {}).write(Buffer.from([0x12, 0xff, 0xff]));
    t.regex(String((await once(raw, 'data'))[0]), /malformed report.*not protobuf/);

    await cluster.reached((await cluster.reached(1)) + 5);
    await cluster.results(['cancel', jobId]);
    const [remote] = await cluster.results(['watch', jobId]);
    t.deepEqual(
      essence(remote),
      essence(await result([...JOB, '--max-intervals', remote.intervals])),
    );
    t.false((cluster.coordinator.stderr + cluster.agents[0].stderr).includes(TOKEN));
  },
);

test.serial(
  'a client in another language needs only the fields that the proto asks for',
  async (t) => {
    const cluster = await runningCluster(t, 1);
    const jobs = clientOf(t, Jobs, cluster);
    const submit = (spec) =>
      new Promise((resolve) =>
        jobs.Submit({ specs: [spec] }, (error, answer) => resolve(error ?? answer)),
      );
    const spec = {
      sequence: 'HPPH',
      lattice: 'square',
      energyModel: { name: 'hp' },
      algorithm: 'swarm',
      limits: { target: -1e6 },
    };
    for (const bad of [
      {},
      { ...spec, lattice: 'hex' },
      { ...spec, population: 1e6 },
      { ...spec, energyModel: { name: '?' } },
      { ...spec, limits: { seconds: NaN } },
    ]) {
      t.is((await submit(bad)).code, Code.INVALID_ARGUMENT);
    }
    const statuses = await jobs.Watch({ jobId: (await submit(spec)).jobIds[0] }).toArray();
    t.like(statuses.at(-1), { state: 'ended', stopReason: 'target', best: [{ energy: -1e6 }] });
  },
);

test.serial('an address beyond loopback needs a token or --insecure', async (t) => {
  const cluster = await emptyCluster(t);
  for (const flag of ['--listen', '--http']) {
    const { code, stderr } = await firefold([
      'coordinator',
      flag,
      '0.0.0.0:0',
      '--nats',
      cluster.natsUrl,
      '--state-dir',
      cluster.stateDir,
    ]);
    t.is(code, 2);
    t.regex(stderr, /open to other machines; set --token-file .* --insecure/);
  }
});

test.serial('gRPC and NATS work over TLS, with secrets from files that reach no log', async (t) => {
  const directory = scratch(t);
  const { cert, key } = makeCertificate(directory);
  const [tokenFile, passwordFile] = ['token', 'password'].map((name) => path.join(directory, name));
  writeFileSync(tokenFile, `${TOKEN}\n`);
  writeFileSync(passwordFile, 'hunter-two\r\n');
  const cluster = await emptyCluster(t);
  await cluster.startNats([
    '--tls',
    '--tlscert',
    cert,
    '--tlskey',
    key,
    '--user',
    'fold',
    '--pass',
    'hunter-two',
  ]);
  const { natsUrl } = cluster;
  const nats = [
    '--nats',
    natsUrl,
    '--nats-ca',
    cert,
    '--token-file',
    tokenFile,
    '--log-level',
    'debug',
  ];
  await cluster.startCoordinator(
    ...nats,
    '--nats-user',
    'fold',
    '--nats-password-file',
    passwordFile,
    '--tls-cert',
    cert,
    '--tls-key',
    key,
  );
  const withLogin = (password) => [
    ...nats,
    '--tls-ca',
    cert,
    '--nats',
    natsUrl.replace('//', `//fold:${password}@`),
  ];
  const outsider = await cluster.startAgent(...withLogin('hunter-three'));
  await outsider.logged('Authorization Violation');
  const agent = await cluster.startAgent(...withLogin('hunter-two'));

  const job = [...JOB, '--max-intervals', 20];
  const [remote] = await cluster.results([...job, '--tls-ca', cert, '--token-file', tokenFile]);
  t.deepEqual(essence(remote), essence(await result(job)));
  t.regex(
    (await cluster.client(['jobs', '--token-file', tokenFile]).ended).stderr,
    /both sides use TLS/,
  );
  t.notRegex(
    cluster.coordinator.stderr + agent.stderr + outsider.stderr,
    new RegExp(`hunter|${TOKEN}`),
  );
});

test.serial('a NATS credentials file signs the login', async (t) => {
  const [operator, account, user] = [
    nkeys.createOperator(),
    nkeys.createAccount(),
    nkeys.createUser(),
  ];
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const jwt = (issuer, subject, nats) => {
    const claims = {
      iss: issuer.getPublicKey(),
      sub: subject.getPublicKey(),
      nats: { ...nats, version: 2 },
    };
    const body = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
    return `${body}.${Buffer.from(issuer.sign(Buffer.from(body))).toString('base64url')}`;
  };
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const [config, creds] = ['nats.conf', 'user.creds'].map((name) => path.join(scratch(t), name));
  const accountJwt = jwt(operator, account, {
    type: 'account',
    limits: { ...unlimited, conn: -1 },
  });
  writeFileSync(
    config,
    `operator: ${jwt(operator, operator, { type: 'operator' })}\nresolver: MEMORY\nresolver_preload: { ${account.getPublicKey()}: ${accountJwt} }\n`,
  );
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  writeFileSync(
    creds,
    block('NATS USER JWT', jwt(account, user, { type: 'user', ...unlimited })) +
      block('USER NKEY SEED', Buffer.from(user.getSeed())),
  );

  const cluster = await emptyCluster(t);
  await cluster.startNats(['--config', config]);
  await cluster.launchAgent().logged('Authorization Violation');
  await cluster.startCoordinator('--nats-creds', creds);
  t.true(await eventually(async () => (await fetch(`${cluster.http}/readyz`)).ok));
});

test.serial('a false fold among many, which other threads score, is refused too', async (t) => {
  const cluster = await runningCluster(t, 0, { env: { FIREFOLD_TOKEN: TOKEN } });
  await cluster.results(['fold', 'H200', '--population', 60, '--time', '5m', '--detach']);
  const straight = Buffer.alloc(199);
  const outcomes = Array.from({ length: 60 }, (_, index) => ({
    member: { index, conformation: straight, energy: index === 41 ? -7e6 : 0 },
  }));
  t.regex(await rogueAgent(t, cluster, () => outcomes), /reported at -7 scores 0/);
});
