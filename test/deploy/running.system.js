// Runs the manifests' and the Compose file's own commands, environments and config.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test from 'ava';
import { parse } from 'yaml';
import { makeCertificate } from '../support/certificates.js';
import {
  CLEAN_ENV,
  essence,
  eventually,
  jsonLines,
  result,
  scratch,
  succeeds,
} from '../support/processes.js';
import { buildImage, runContainer } from './containers.js';
import { containerOf, named, portOf, render, workloadsIn } from './manifests.js';

// Its intervals are short, so that little work piles up for the replay.
const JOB = [
  'fold',
  '--benchmark',
  '3mse',
  '--seed',
  '9',
  '--population',
  '4',
  '--interval',
  '2000',
];
// This password would be a number to nats-server if it were not quoted.
const SECRET = { token: 'test-token', 'nats-password': '1e5' };

const home = mkdtempSync(path.join(tmpdir(), 'firefold-image-'));
const image = await buildImage(home);
test.after.always(() => rmSync(home, { recursive: true, force: true }));

let addresses = 0;
const newAddress = () => `127.77.${process.pid % 250}.${++addresses}`;
const answers = (url) =>
  eventually(
    () =>
      fetch(url).then(
        (reply) => reply.ok,
        () => false,
      ),
    () => url,
  );

/** Each entry starts one container and resolves, once it is ready, with its handle. */
async function survivesRollingRestart(t, starters, client) {
  const running = await Promise.all(starters.map((startOne) => startOne()));
  const [{ jobId }] = await client(...JOB, '--time', '5m', '--detach');
  const advances = async () => {
    const intervals = async () => (await client('jobs')).at(-1).intervals;
    const before = await intervals();
    await eventually(async () => (await intervals()) > before);
  };
  for (const [at, startOne] of starters.entries()) {
    await advances();
    const { code, stderr } = await running[at].signal('SIGTERM');
    if (!stderr.includes('nats-server')) t.is(code, 0, stderr);
    await startOne();
  }
  await advances();
  await client('cancel', jobId);
  const [remote] = await client('watch', jobId);
  t.deepEqual(
    essence(remote),
    essence(await result([...JOB, '--max-intervals', remote.intervals])),
  );
}

function launcher(t, hosts) {
  return (container) => {
    const handle = runContainer(image, { hosts, address: '127.0.0.1', ...container });
    // SIGKILL would end tini and leave its child.
    t.teardown(() => handle.signal('SIGTERM'));
    return handle;
  };
}

/** What the kubelet would make of a workload's pod. */
function podOf(workload, resources, secrets, claim) {
  const { command, args, env = [], envFrom = [], volumeMounts = [] } = containerOf(workload);
  const { volumes = [], securityContext } = workload.spec.template.spec;
  const variables = Object.assign(
    {},
    ...envFrom.map(({ configMapRef }) => named(resources, 'ConfigMap', configMapRef.name).data),
  );
  for (const { name, value, valueFrom } of env) {
    const { name: secret, key } = valueFrom?.secretKeyRef ?? {};
    variables[name] =
      value?.replace(/\$\((\w+)\)/g, (_, other) => variables[other]) ?? secrets[secret][key];
  }
  const mounts = volumeMounts.map(({ name, mountPath }) => {
    const { secret, configMap } = volumes.find((volume) => volume.name === name) ?? {};
    if (configMap) {
      return [mountPath, { files: named(resources, 'ConfigMap', configMap.name).data }];
    }
    if (!secret) return [mountPath, { directory: claim }];
    const all = secrets[secret.secretName];
    return [
      mountPath,
      {
        files: secret.items
          ? Object.fromEntries(secret.items.map((item) => [item.path, all[item.key]]))
          : all,
      },
    ];
  });
  return {
    command,
    args,
    env: variables,
    mounts: Object.fromEntries(mounts),
    uid: securityContext.runAsUser,
  };
}

test('the image holds production dependencies only, and its user is not root', (t) => {
  t.deepEqual(
    ['nats', 'typescript', 'ava'].map((name) =>
      existsSync(`${image.root}/app/node_modules/${name}`),
    ),
    [true, false, false],
  );
  t.true(image.uid > 0);
});

for (const directory of ['base', 'overlays/tls']) {
  test.serial(
    `${directory}: probes answer, a fold runs, and a rolling restart changes nothing`,
    async (t) => {
      const resources = [...render(directory), ...render('example')];
      const hosts = { 'firefold-nats': newAddress(), 'firefold-coordinator': newAddress() };
      const { cert, key } = makeCertificate(scratch(t), Object.values(hosts));
      const [certText, keyText] = [cert, key].map((file) => readFileSync(file, 'utf8'));
      const secrets = {
        firefold: SECRET,
        'firefold-tls': { 'ca.crt': certText, 'tls.crt': certText, 'tls.key': keyText },
      };
      const claim = path.join(home, `claim-${addresses}`);
      const launch = launcher(t, hosts);
      const workload = (role) =>
        workloadsIn(resources).find(({ metadata }) => metadata.name === `firefold-${role}`);
      const pod = (role) => podOf(workload(role), resources, secrets, claim);

      const starters = ['nats', 'coordinator', 'agent', 'agent'].map((role) => async () => {
        const address = hosts[`firefold-${role}`] ?? newAddress();
        const handle = launch({ ...pod(role), address });
        const { startupProbe, livenessProbe, readinessProbe } = containerOf(workload(role));
        for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe].filter(Boolean)) {
          await answers(`http://${address}:${portOf(workload(role), httpGet.port)}${httpGet.path}`);
        }
        return handle;
      });
      // As `kubectl exec` in the coordinator's pod would.
      const client = async (...args) =>
        jsonLines(await succeeds(launch({ ...pod('coordinator'), args: [...args, '--json'] })));
      await survivesRollingRestart(t, starters, client);
      if (directory === 'base') {
        t.like(jsonLines(await succeeds(launch(pod('example')))), [
          { energy: -378, stopReason: 'target' },
        ]);
      }
    },
  );
}

function composeConfig(variables) {
  const options = { env: { ...CLEAN_ENV, ...variables }, stdio: 'pipe', encoding: 'utf8' };
  return parse(
    execFileSync('docker-compose', ['--file', 'deploy/compose.yaml', 'config'], options),
    { schema: 'failsafe' },
  );
}

test.serial(
  'Compose: the file needs its secrets, a fold runs, and a rolling restart changes nothing',
  async (t) => {
    t.throws(() => composeConfig({}), { message: /set it to a secret of your own/ });
    const { services } = composeConfig({
      FIREFOLD_TOKEN: SECRET.token,
      FIREFOLD_NATS_PASSWORD: SECRET['nats-password'],
    });
    const hosts = { nats: newAddress(), coordinator: newAddress() };
    const launch = launcher(t, hosts);
    const containerFor = (name) => {
      const { image: imageName, command, environment, volumes = [] } = services[name];
      const mounts = volumes.map((volume) => {
        const [source, target] = volume.split?.(':') ?? [volume.source, volume.target];
        if (!path.isAbsolute(source)) return [target, { directory: path.join(home, source) }];
        return [
          path.dirname(target),
          { files: { [path.basename(target)]: readFileSync(source, 'utf8') } },
        ];
      });
      return {
        [imageName.startsWith('firefold:') ? 'args' : 'command']: command,
        env: environment,
        mounts: Object.fromEntries(mounts),
      };
    };
    const starters = [
      'nats',
      'coordinator',
      ...Array(Number(services.agent.deploy.replicas)).fill('agent'),
    ].map((name) => async () => {
      const address = hosts[name] ?? newAddress();
      const handle = launch({ ...containerFor(name), address });
      const command = services[name].healthcheck?.test
        .slice(1)
        .map((word) => word.replace('127.0.0.1', address));
      if (command) await eventually(async () => (await launch({ command }).ended).code === 0);
      return handle;
    });
    const client = async (...args) =>
      jsonLines(
        await succeeds(launch({ ...containerFor('coordinator'), args: [...args, '--json'] })),
      );
    await survivesRollingRestart(t, starters, client);
  },
);
