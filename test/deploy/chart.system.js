// The Helm chart as it renders. `npm run test:kubernetes` runs it on a real cluster.

import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { stringify } from 'yaml';
import { coordinatorMetrics } from '../../dist/coordinator/metrics.js';
import { scratch } from '../support/processes.js';
import { BASE_VALUES, generatedFiles } from './generate-base.js';
import {
  CHART,
  containerOf,
  mayConnect,
  named,
  render,
  renderChart,
  wiringProblems,
  workloadsIn,
} from './manifests.js';
import { schemaProblems } from './schemas.js';

const { version } = JSON.parse(readFileSync('package.json'));
const EVERYTHING = [
  ...['highAvailability=true', 'tls.enabled=true', 'autoscaling.enabled=true', 'agents.cpus=4'],
  ...['serviceMonitor', 'alerts', 'dashboard'].map((name) => `monitoring.${name}=true`),
  ...[
    'agents.nodeSelector.pool=spot',
    'agents.tolerations[0].key=spot',
    'coordinator.retention=30d',
  ],
];
const EXTERNAL = [
  'nats.externalUrl=tls://nats.example:4333',
  'secrets.existingSecret=firefold',
  'secrets.agentToken=false',
];
const everything = renderChart(EVERYTHING);

test('the chart passes helm lint, and its values are checked', (t) => {
  t.notThrows(() => execFileSync('helm', ['lint', '--strict', CHART, '--set', EVERYTHING.join()]));
  for (const [value, message] of [
    ['agents.cpu=2', /cpu/],
    ['agents.cpus=half', /integer/],
    [EXTERNAL[0], /needs that server's password/],
  ]) {
    t.throws(() => renderChart([value]), { message });
  }
});

test('with any values, what it renders fits the schemas and is wired up', (t) => {
  const variants = [
    renderChart([]),
    everything,
    renderChart([...EXTERNAL, 'highAvailability=true']),
  ];
  t.deepEqual(
    schemaProblems(
      variants.flat().filter(({ apiVersion }) => !apiVersion.startsWith('monitoring')),
    ),
    [],
  );
  for (const resources of variants) {
    t.deepEqual([...wiringProblems(resources)], []);
    t.is(
      containerOf(named(resources, 'Deployment', 'firefold-agent')).image,
      `firefold:${version}`,
    );
    for (const { spec } of workloadsIn(resources)) {
      t.true(
        spec.template.spec.tolerations.some(
          ({ key, tolerationSeconds }) => /unreachable/.test(key) && tolerationSeconds <= 30,
        ),
      );
    }
  }
});

test('high availability has three servers and two coordinators that may reach each other, and budgets for both', (t) => {
  const [nats, coordinator, agent] = [
    ['StatefulSet', 'nats'],
    ['Deployment', 'coordinator'],
    ['Deployment', 'agent'],
  ].map(([kind, role]) => named(everything, kind, `firefold-${role}`));
  t.deepEqual([nats.spec.replicas, coordinator.spec.replicas], [3, 2]);
  t.deepEqual(
    [
      [nats, nats, 6222],
      [agent, nats, 6222],
      [coordinator, coordinator, 7400],
      [agent, nats, 4222],
    ].map((link) => mayConnect(everything, ...link)),
    [true, false, true, true],
  );
  t.is(everything.filter(({ kind }) => kind === 'PodDisruptionBudget').length, 2);
  t.regex(
    named(everything, 'ConfigMap', 'firefold-nats').data['nats.conf'],
    /sync_interval: "always"/,
  );
  const keys = agent.spec.template.spec.volumes.flatMap(({ secret }) =>
    secret.items.map(({ key }) => key),
  );
  t.deepEqual(keys, ['agent-token', 'agent-token', 'ca.crt']);
});

test('the generated certificate names every address by which it is reached', (t) => {
  const certificate = new X509Certificate(
    Buffer.from(named(everything, 'Secret', 'firefold-tls').data['tls.crt'], 'base64'),
  );
  const { FIREFOLD_NATS, FIREFOLD_COORDINATOR } = named(everything, 'ConfigMap', 'firefold').data;
  for (const url of [...FIREFOLD_NATS.split(','), `grpc://${FIREFOLD_COORDINATOR}`]) {
    t.truthy(certificate.checkHost(new URL(url).hostname), url);
  }
  t.truthy(certificate.checkIP('127.0.0.1'));
});

test('the Kustomize base is what the chart renders', async (t) => {
  for (const [file, text] of Object.entries(await generatedFiles())) {
    t.is(readFileSync(file, 'utf8'), text, 'run: node test/deploy/generate-base.js');
  }
  const configOf = (resources) =>
    resources
      .filter(({ kind }) => kind === 'ConfigMap')
      .sort((a, b) => a.metadata.name.length - b.metadata.name.length)
      .map(({ data }) => data);
  t.deepEqual(configOf(render('base')), configOf(renderChart(BASE_VALUES)));
  t.deepEqual(
    configOf(render('overlays/tls'))[0],
    configOf(renderChart([...BASE_VALUES, 'tls.enabled=true']))[0],
  );
});

test('the alerts fire when they should, and they and the dashboard use only metrics that exist', async (t) => {
  const folder = scratch(t);
  const { spec } = named(everything, 'PrometheusRule', 'firefold');
  const dashboard = JSON.parse(
    named(everything, 'ConfigMap', 'firefold-dashboard').data['firefold.json'],
  );
  const queries = dashboard.panels.flatMap(({ targets }) =>
    targets.map(({ expr }) => expr.replace('$__rate_interval', '1m')),
  );
  const asRules = {
    name: 'dashboard',
    rules: queries.map((expr, at) => ({ record: `panel${at}`, expr })),
  };
  writeFileSync(path.join(folder, 'rules.yaml'), stringify({ groups: [...spec.groups, asRules] }));

  const healthy = {
    leader: 1,
    store_failing: 0,
    checkpoint_age_seconds: 2,
    queue_length: 1,
    agents: 2,
    barrier_age_seconds: 1,
  };
  const troubles = {
    FirefoldHasNoLeader: { leader: 0 },
    FirefoldStoreIsFailing: { store_failing: 1 },
    FirefoldJobsLackAgents: { agents: 0 },
    FirefoldJobsStandStill: { barrier_age_seconds: 1000 },
  };
  const tests = [['', {}], ...Object.entries(troubles)].map(([alert, trouble]) => ({
    interval: '1m',
    input_series: Object.entries({ ...healthy, ...trouble }).map(([name, value]) => ({
      series: `firefold_${name}{namespace="firefold"}`,
      values: `${value}+0x20`,
    })),
    promql_expr_test: [
      {
        expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
        eval_time: '20m',
        exp_samples: alert ? [{ labels: `{alertname="${alert}"}`, value: 1 }] : [],
      },
    ],
  }));
  writeFileSync(path.join(folder, 'tests.yaml'), stringify({ rule_files: ['rules.yaml'], tests }));
  t.notThrows(() => execFileSync('promtool', ['test', 'rules', 'tests.yaml'], { cwd: folder }));

  const exposed = await coordinatorMetrics(() => undefined).registry.metrics();
  for (const name of JSON.stringify([spec, queries]).match(/firefold_\w+/g)) {
    t.regex(exposed, new RegExp(`^${name}[ {]`, 'm'));
  }
});
