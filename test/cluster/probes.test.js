import { once } from 'node:events';
import { get } from 'node:http';
import { credentials, makeClientConstructor } from '@grpc/grpc-js';
import test from 'ava';
import { service } from 'grpc-health-check';
import { CHANNEL_OPTIONS } from '../../dist/shared/plumbing/transport/proto.js';
import { runningCluster } from '../support/cluster.js';
import { eventually } from '../support/processes.js';

const Health = makeClientConstructor(service, 'Health');

/** Liveness and readiness over HTTP, then over gRPC. */
async function probe(http, grpc) {
  const client = new Health(grpc, credentials.createInsecure(), CHANNEL_OPTIONS);
  const check = (name) =>
    new Promise((resolve) =>
      client.check({ service: name }, (error, answer) => resolve(error ?? answer.status)),
    );
  const answers = await Promise.all([
    ...['healthz', 'readyz'].map(async (route) => (await fetch(`${http}/${route}`)).status),
    check('liveness'),
    check('readiness'),
  ]);
  client.close();
  return answers.join(' ');
}

const READY = '200 200 SERVING SERVING';
const ONLY_ALIVE = '200 503 SERVING NOT_SERVING';

test.serial('an outage of NATS or the coordinator ends readiness, but not liveness', async (t) => {
  const cluster = await runningCluster(t, 0);
  const agent = await (
    await cluster.startAgent('--http', ':0', '--health', ':0')
  ).logged('agent started');
  const coordinatorIs = (state) =>
    eventually(async () => (await probe(cluster.http, cluster.address)) === state);
  const agentIs = (state) =>
    eventually(async () => (await probe(`http://${agent.http}`, agent.health)) === state);
  await Promise.all([coordinatorIs(READY), agentIs(READY)]);
  await cluster.killNats();
  await Promise.all([coordinatorIs(ONLY_ALIVE), agentIs(ONLY_ALIVE)]);
  await cluster.startNats();
  await Promise.all([coordinatorIs(READY), agentIs(READY)]);
  await cluster.coordinator.signal('SIGKILL');
  t.true(await agentIs(ONLY_ALIVE));
});

test.serial(
  'on SIGTERM an agent hands its slice back, even in the middle of a long interval',
  async (t) => {
    const cluster = await runningCluster(t, 0);
    const agent = await cluster.startAgent('--log-level', 'debug');
    await cluster.results(['fold', 'H100', '--population', 2, '--interval', 1e9, '--detach']);
    await agent.logged('received a slice');
    t.is((await agent.signal('SIGTERM')).code, 0);
    t.like(await cluster.coordinator.logged('took a slice back'), { members: 2, agent: 'agent-1' });
  },
);

test.serial('an agent and a watcher end on SIGTERM although their peers are frozen', async (t) => {
  const cluster = await runningCluster(t, 1);
  const watcher = cluster.client(['fold', 'H30', '--population', 2, '--time', '5m']);
  await eventually(() => watcher.stderr.includes('best'));
  for (const peer of [cluster.coordinator.child, cluster.nats]) peer.kill('SIGSTOP');
  await cluster.agents[0].logged('cannot use NATS');
  const ended = await Promise.all(
    [cluster.agents[0], watcher].map((handle) => handle.signal('SIGTERM')),
  );
  t.like(ended, [{ code: 0 }, { code: 0 }]);
});

test.serial('a page on loopback with no token answers only to loopback names', async (t) => {
  const cluster = await runningCluster(t, 0);
  const statusFor = async (host) =>
    (await once(get(`${cluster.http}/snapshot`, { headers: { host } }), 'response'))[0].resume()
      .statusCode;
  t.deepEqual(
    [await statusFor('localhost:1'), await statusFor('rebound.example:7401')],
    [200, 403],
  );
});
