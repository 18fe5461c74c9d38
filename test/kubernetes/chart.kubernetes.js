// npm run test:kubernetes. It needs helm, kubectl, and a cluster of two or more nodes that have the image.
// It works in a namespace of its own. These variables are optional:
//
//   CHART_VALUES   a file of further values, such as where the image is
//   NATS_IMAGE     in place of the chart's
//   POWER_OFF      a command that powers off the node whose name is added, such as "docker kill" for kind

import test from 'ava';
import { essence, result } from '../support/processes.js';
import { inNamespace, run, until } from './cluster.js';

const { CHART_VALUES, NATS_IMAGE, POWER_OFF } = process.env;
const JOB = ['fold', '--benchmark', '3NBM', '--time', '1d'];
const RECOVERY_MS = 120_000;

test('the chart installs, folds, grows, upgrades, and outlives the node of its leader', async (t) => {
  const namespace = `firefold-test-${process.pid}`;
  const { kubectl, secret, pods, through, accessFrom } = inNamespace(t, namespace);
  const startedAt = Date.now();
  const tell = (step) => console.error(`${Math.round((Date.now() - startedAt) / 1000)} s: ${step}`);
  const helm = (...args) => run('helm', [...args, '-n', namespace, '--timeout', '15m']);
  const values = [
    ...['--set', 'highAvailability=true,tls.enabled=true', '--wait'],
    ...(CHART_VALUES ? ['--values', CHART_VALUES] : []),
    ...(NATS_IMAGE ? ['--set', `nats.image=${NATS_IMAGE}`] : []),
  ];
  await kubectl('create', 'namespace', namespace);
  await kubectl('label', 'namespace', namespace, 'pod-security.kubernetes.io/enforce=restricted');
  await helm('install', 'firefold', 'deploy/helm/firefold', ...values);
  tell('installed');
  t.regex(await helm('test', 'firefold', '--logs'), /energy +-11\n/);
  tell('folded');

  const access = await accessFrom('firefold', 'firefold-tls');
  let lostNode;
  const viaAny = async (use) =>
    through(
      (await pods('coordinator')).find(({ node }) => node && node !== lostNode),
      access,
      use,
    );
  const snapshot = () => viaAny(async ({ get }) => (await get('/snapshot')).json());
  const advances = async () => {
    const intervals = async () => (await snapshot()).job.result.intervals;
    const before = await until('the job can be seen', intervals);
    await until('the job goes on', async () => (await intervals()) > before);
  };
  const [{ jobId }] = await viaAny(({ client }) => client(...JOB, '--detach'));
  await advances();

  await kubectl('scale', 'deployment/firefold-agent', '--replicas=2');
  await until(
    'both agents work',
    async () => (await snapshot()).agents.filter(({ members }) => members > 0).length === 2,
  );
  tell('an added agent works');

  const [secrets, before] = [await secret('firefold'), await pods('coordinator')];
  await helm(
    'upgrade',
    'firefold',
    'deploy/helm/firefold',
    ...values,
    '--set',
    'coordinator.retention=30d,lostNodeSeconds=14',
  );
  await kubectl('rollout', 'status', 'deployment/firefold-coordinator');
  t.deepEqual(await secret('firefold'), secrets);
  t.false((await pods('coordinator')).some(({ name }) => before.some((old) => old.name === name)));
  await advances();
  tell('upgraded');

  if (POWER_OFF) {
    // With only two nodes, one of them has most of the NATS servers, and has to survive.
    const servers = await pods('nats');
    const mayBeLost = (node) => servers.filter((server) => server.node === node).length < 2;
    const leads = (pod) =>
      through(pod, access, async ({ get }) =>
        /^firefold_leader 1/m.test(await (await get('/metrics')).text()),
      );
    const leader = await until('the leader is on a node that may be lost', async () => {
      await kubectl('rollout', 'status', 'deployment/firefold-coordinator');
      for (const pod of await pods('coordinator')) {
        if (!(await leads(pod))) continue;
        if (mayBeLost(pod.node)) return pod;
        await kubectl('delete', 'pod', pod.name);
      }
      return undefined;
    });
    await advances();
    await run('sh', ['-c', `${POWER_OFF} "$0"`, (lostNode = leader.node)]);
    const lostAt = Date.now();
    await advances();
    tell(
      `the job went on ${Math.round((Date.now() - lostAt) / 1000)} s after ${lostNode} was powered off`,
    );
    t.true(Date.now() - lostAt < RECOVERY_MS);
    await until(
      'the lost coordinator is replaced',
      async () =>
        (await pods('coordinator')).filter(({ node }) => node && node !== lostNode).length === 2,
    );
    tell('the lost coordinator is replaced');
  } else t.log('No node was powered off, since POWER_OFF is not set.');

  // One emulated CPU cannot carry all the pods of two nodes for long.
  await kubectl('scale', 'deployment/firefold-agent', '--replicas=0');
  const [remote] = await until('the job is cancelled', () =>
    viaAny(({ client }) => client('cancel', jobId).then(() => client('watch', jobId))),
  );
  t.deepEqual(essence(remote), essence(await result(remote.replay.split(' ').slice(1))));
  tell(`its ${remote.intervals} intervals equal their replay`);
});
