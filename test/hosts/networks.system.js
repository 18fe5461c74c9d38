import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { TLSSocket } from 'node:tls';
import test from 'ava';
import { makeCertificate } from '../support/certificates.js';
import { emptyCluster, freePort, runningCluster } from '../support/cluster.js';
import { oddHost } from '../support/hosts.js';
import { eventually, firefold, jsonLines, scratch, start } from '../support/processes.js';

const JOB = ['fold', 'H20', '--population', 4, '--max-intervals', 3];
const named = (address) => address.replace('127.0.0.1', 'server.test');
const readiness = async (http) => {
  const response = await fetch(`${http}/readyz`).catch(() => undefined);
  return `${response?.status} ${await response?.text()}`;
};
const linesWith = (handle, pattern) =>
  jsonLines(handle.stderr).filter((entry) => pattern.test(entry.message + entry.problem));

test('a name that resolves to loopback gets a warning, and the log has the address that was bound', async (t) => {
  const cluster = await emptyCluster(t, { env: oddHost() });
  await cluster.startCoordinator('--listen', 'head.test:0', '--http', 'head.test:0', '--insecure');
  const { listen, http } = await cluster.coordinator.logged('coordinator started');
  t.regex(`${listen} ${http}`, /^127\.0\.1\.1:\d+ 127\.0\.1\.1:\d+$/);
  t.regex(
    cluster.coordinator.stderr,
    /head\.test is 127\.0\.1\.1 here, which other machines cannot reach; listen on 0\.0\.0\.0/,
  );
});

test('both links and a client wait for a slow resolver, and believe the hosts file', async (t) => {
  const cluster = await runningCluster(t, 0);
  const env = oddHost('dead nameserver');
  const agent = cluster.launchAgent(
    ['--coordinator', named(cluster.address), '--nats', named(cluster.natsUrl)],
    { env },
  );
  t.like(await firefold([...JOB, '--coordinator', named(cluster.address)], { env }), { code: 0 });
  t.notRegex(agent.stderr, /cannot/);
});

test('what NATS does not permit is told once with its subject, ends readiness, and is tried again', async (t) => {
  const config = path.join(scratch(t), 'nats.conf');
  const permit = (rule) =>
    writeFileSync(
      config,
      `authorization { users: [{ user: u, password: p, permissions: { publish: ${rule}, subscribe: ${rule} } }] }`,
    );
  permit('{ deny: ">" }');
  const cluster = await emptyCluster(t, {
    env: { FIREFOLD_NATS_USER: 'u', FIREFOLD_NATS_PASSWORD: 'p' },
  });
  await cluster.startNats(['--config', config]);
  await cluster.startCoordinator();
  const agent = await cluster.startAgent('--http', ':0');
  const ports = [cluster.http, `http://${(await agent.logged('agent started')).http}`];
  const areAll = (pattern) =>
    eventually(async () =>
      (await Promise.all(ports.map(readiness))).every((text) => pattern.test(text)),
    );
  await areAll(/^503 NATS does not let this user (publish|subscribe) to the barriers' subjects/);
  const client = cluster.client(JOB);
  await eventually(() => client.stderr.includes('waiting for NATS'));
  t.deepEqual(
    [cluster.coordinator, agent].map((one) => linesWith(one, /NATS (does not|reported)/).length),
    [1, 1],
  );

  permit('"firefold.barrier.*"');
  cluster.nats.kill('SIGHUP');
  await areAll(/^200/);
  t.like(await client.ended, { code: 0 });
});

test('against a peer that accepts and stays silent, no link keeps a socket, and each says so', async (t) => {
  const peers = [];
  for (let count = 0; count < 3; count++) {
    const peer = { accepted: 0, open: new Set() };
    const server = createServer((socket) => {
      peer.accepted++;
      peer.open.add(socket);
      socket
        .on('error', () => {})
        .on('close', () => peer.open.delete(socket))
        .resume();
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    t.teardown(() => (server.close(), peer.open.forEach((socket) => socket.destroy())));
    peers.push(Object.assign(peer, { address: `127.0.0.1:${server.address().port}` }));
  }
  const [grpc, nats, ofClient] = peers;
  const agent = start([
    'agent',
    '--threads',
    1,
    '--coordinator',
    grpc.address,
    '--nats',
    nats.address,
  ]);
  t.teardown(() => agent.signal('SIGKILL'));
  t.regex(
    (await firefold(['jobs', '--coordinator', ofClient.address])).stderr,
    /accepts connections but does not answer/,
  );
  await eventually(() => grpc.accepted >= 3 && nats.accepted >= 3);
  t.true(
    grpc.open.size <= 1 && nats.open.size <= 1,
    `${grpc.open.size} and ${nats.open.size} are open`,
  );
  t.is(linesWith(agent, /accepts connections but does not answer/).length, 2);
});

async function tlsCluster(t, names) {
  const { cert, key } = makeCertificate(scratch(t), names);
  const cluster = await emptyCluster(t);
  await cluster.startNats(['--tls', '--tlscert', cert, '--tlskey', key]);
  await cluster.startCoordinator('--tls-cert', cert, '--tls-key', key, '--nats-ca', cert);
  return { cluster, cert };
}

test("--tls and tls:// trust the system's authorities", async (t) => {
  const { cluster, cert } = await tlsCluster(t);
  const env = {
    SSL_CERT_FILE: cert,
    GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: '',
    NODE_EXTRA_CA_CERTS: '',
  };
  cluster.launchAgent(['--tls', '--nats', cluster.natsUrl.replace('nats:', 'tls:')], { env });
  t.like(await cluster.client([...JOB, '--tls'], { env }).ended, { code: 0 });
});

test('every failure to connect names its own cause', async (t) => {
  const { cluster, cert } = await tlsCluster(t, ['127.0.0.7']);
  const plain = await runningCluster(t, 0);
  const stranger = makeCertificate(scratch(t)).cert;
  const closed = `127.0.0.1:${await freePort()}`;
  for (const [grpc, nats, authority, cause] of [
    [
      cluster.address,
      cluster.natsUrl,
      stranger,
      /self-signed certificate.*; give the authority .* --(tls|nats)-ca/,
    ],
    [
      cluster.address,
      cluster.natsUrl,
      cert,
      /127\.0\.0\.1 is not in the cert's list.*; use a name from its certificate/,
    ],
    [
      ...[cluster.address, cluster.natsUrl].map((one) => one.replace('127.0.0.1', 'twice.test')),
      stranger,
      /self-signed certificate/,
    ],
    [plain.address, plain.natsUrl, cert, /(TLS failed|does not offer TLS).*both sides use TLS/],
    [closed, closed, cert, /ECONNREFUSED 127\.0\.0\.1.*that it is running/],
    ['nobody.test:1', 'nobody.test:1', cert, /(Name resolution failed|ENOTFOUND).*check the name/],
  ]) {
    const options = { env: oddHost() };
    const flags = ['--coordinator', grpc, '--tls-ca', authority];
    const agent = start(
      ['agent', '--threads', 1, ...flags, '--nats', nats, '--nats-ca', authority],
      options,
    );
    t.teardown(() => agent.signal('SIGKILL'));
    const { code, stderr } = await firefold(['jobs', ...flags], options);
    t.deepEqual([code, stderr.split('\n').length], [1, 2], stderr);
    t.regex(stderr, cause);
    await Promise.all(['cannot use NATS', 'cannot reach the coordinator'].map(agent.logged));
    t.is(linesWith(agent, cause).length, 2, agent.stderr);
    await agent.signal('SIGKILL');
  }
});

test('NATS over TLS is sent its server name, and one that closes at once is told apart', async (t) => {
  const names = [];
  const server = createServer((socket) => {
    socket.on('error', () => {});
    if (names.length > 0) return socket.end();
    socket.write('INFO {"proto":1,"tls_required":true}\r\n');
    const SNICallback = (name, done) => done(new Error(String(names.push(name))));
    return new TLSSocket(socket, { isServer: true, SNICallback }).on('error', () => {});
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => server.close());
  const flags = [
    '--nats',
    `tls://server.test:${server.address().port}`,
    '--coordinator',
    `127.0.0.1:${await freePort()}`,
  ];
  const agent = start(['agent', '--threads', 1, ...flags], { env: oddHost() });
  t.teardown(() => agent.signal('SIGKILL'));
  await agent.logged('closed the connection before greeting');
  t.deepEqual(names, ['server.test']);
});
