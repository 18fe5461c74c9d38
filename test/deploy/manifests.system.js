import { readdirSync, readFileSync } from 'node:fs';
import test from 'ava';
import { SETTING_NAMES, variableOf } from '../../dist/shared/plumbing/config/schema.js';
import {
  containerOf,
  mayConnect,
  named,
  render,
  wiringProblems,
  workloadsIn,
} from './manifests.js';
import { schemaProblems } from './schemas.js';

const { version } = JSON.parse(readFileSync('package.json'));
const example = render('example');
const workloadFor = (resources, role) =>
  workloadsIn(resources).find(({ metadata }) => metadata.name === `firefold-${role}`);

for (const directory of [
  'base',
  ...readdirSync('deploy/kubernetes/overlays').map((name) => `overlays/${name}`),
]) {
  test(`${directory} fits the schemas, and its selectors, ports and references match`, (t) => {
    const resources = [...render(directory), ...example];
    t.deepEqual(schemaProblems(resources), []);
    t.deepEqual([...wiringProblems(resources)], []);
    t.false(
      resources.some(({ kind }) => kind === 'Secret'),
      'there is no default password',
    );

    const [coordinator, agent, client, nats] = ['coordinator', 'agent', 'example', 'nats'].map(
      (role) => workloadFor(resources, role),
    );
    for (const workload of [coordinator, agent, client]) {
      t.is(containerOf(workload).image, `firefold:${version}`);
    }
    const { data } = named(resources, 'ConfigMap', containerOf(agent).envFrom[0].configMapRef.name);
    t.deepEqual(
      Object.keys(data).filter((variable) => !SETTING_NAMES.map(variableOf).includes(variable)),
      [],
    );
    t.is(nats === undefined, directory.endsWith('external-nats'));

    const stranger = { spec: { template: { metadata: { labels: {} } } } };
    const reach = (to, port) =>
      [agent, coordinator, client, stranger].map((from) => mayConnect(resources, from, to, port));
    t.deepEqual(reach(coordinator, 7400), [true, false, true, false]);
    t.deepEqual(reach(nats ?? stranger, 4222), [true, true, !nats, !nats]);
  });
}

test('the checks catch a misspelt field, a wrong type and a selector that misses', (t) => {
  const resources = render('overlays/autoscale');
  containerOf(workloadFor(resources, 'agent')).livenessProbe.timeoutSecond = 1;
  named(resources, 'ScaledObject', 'firefold-agent').spec.maxReplicas = 1;
  workloadFor(resources, 'coordinator').spec.replicas = 'one';
  named(resources, 'Service', 'firefold-nats').spec.selector = { app: 'nats' };
  const problems = schemaProblems(resources).join('\n');
  for (const expected of [
    /"timeoutSecond"' does not exist/,
    /"maxReplicas"' does not exist/,
    /replicas must be integer/,
  ]) {
    t.regex(problems, expected);
  }
  t.deepEqual(
    [...wiringProblems(resources)],
    ['Service firefold-nats does not select one workload'],
  );
});

test('the autoscaler may ask the coordinator, returns to zero, and keeps an agent while it gets no answer', (t) => {
  const resources = render('overlays/autoscale');
  const {
    triggers: [{ metadata }],
    fallback,
    minReplicaCount,
  } = named(resources, 'ScaledObject', 'firefold-agent').spec;
  t.is(metadata.url, 'http://firefold-coordinator.firefold.svc:7401/demand');
  t.is(minReplicaCount, 0);
  t.true(fallback.replicas > 0);
  const rules = resources.flatMap(({ kind, spec }) =>
    kind === 'NetworkPolicy' ? spec.ingress : [],
  );
  const admitted = rules
    .filter(({ ports }) => ports.some(({ port }) => port === 7401))
    .flatMap(({ from }) =>
      from.map((peer) => peer.namespaceSelector?.matchLabels['kubernetes.io/metadata.name']),
    );
  t.true(admitted.includes('keda'));
});
