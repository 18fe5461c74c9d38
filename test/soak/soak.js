// npm run soak -- [SECONDS] [SEED]: one job under random partitions and kills, then the same job locally.

import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, memoryMb } from '../bench/measure.js';
import { BIN, essence, jsonLines, result, startProgram, succeeds } from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';
import { randomStream } from '../support/science.js';
import { createHosts } from './hosts.js';

const [seconds = 600, seed = 1] = process.argv.slice(2).map(Number);
const JOB = [
  'fold',
  '--benchmark',
  '3mse',
  '--seed',
  seed,
  '--population',
  8,
  '--interval',
  100_000,
];
/** Memory is flat if its last quarter is within this factor of its second. */
const GROWTH_LIMIT = 1.2;
const DISK_LIMIT_BYTES = 1e6;

if (process.getuid?.() !== 0 || !natsServerPath()) {
  console.error('the soak test needs Linux, root, iproute2 and nats-server');
  process.exit(2);
}

const random = randomStream(seed);
const anyOf = (items) => items[Math.floor(random() * items.length)];
const stateDir = mkdtempSync(path.join(tmpdir(), 'firefold-soak-'));
process.on('exit', () => rmSync(stateDir, { recursive: true, force: true }));
const hosts = createHosts(['nats', 'coordinator', 'steady', 'fragile1', 'fragile2']);
const env = {
  FIREFOLD_TOKEN: 'soak',
  FIREFOLD_NATS: hosts.nats.address,
  FIREFOLD_COORDINATOR: `${hosts.coordinator.address}:7400`,
};
const firefoldOn = (host, ...args) =>
  startProgram('ip', host.command(process.execPath, BIN, ...args), { env });
const client = async (...args) =>
  jsonLines(await succeeds(firefoldOn(hosts.coordinator, ...args, '--json')))[0];

function launch(name) {
  if (name === 'nats') {
    return startProgram('ip', hosts.nats.command(natsServerPath(), '--addr', hosts.nats.address));
  }
  if (name !== 'coordinator') {
    return firefoldOn(hosts[name], 'agent', '--threads', 1, '--name', name);
  }
  return firefoldOn(
    hosts.coordinator,
    'coordinator',
    '--listen',
    env.FIREFOLD_COORDINATOR,
    '--state-dir',
    stateDir,
  );
}

const running = Object.fromEntries(Object.keys(hosts).map((name) => [name, launch(name)]));
await running.coordinator.logged('coordinator started');
const { jobId } = await client(...JOB, '--time', 2 * seconds, '--detach');

const startedAt = Date.now();
const elapsed = () => (Date.now() - startedAt) / 1000 / seconds;
const samples = [];
const counts = {};

function sample() {
  const folder = path.join(stateDir, 'checkpoints');
  const bytes = readdirSync(folder).reduce(
    (sum, name) => sum + (statSync(path.join(folder, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
  samples.push({
    at: elapsed(),
    bytes,
    coordinator: memoryMb(running.coordinator.child.pid),
    steady: memoryMb(running.steady.child.pid),
  });
}

async function kill(name) {
  await running[name].signal('SIGKILL');
  await sleep(2000 * random());
  running[name] = launch(name);
}

async function partition(name) {
  hosts[name].cut();
  await sleep(500 + 9000 * random() * random());
  hosts[name].heal();
}

while (elapsed() < 1) {
  // A leak shows only in a process that lives on, so one agent is never killed, nor the coordinator after a while.
  const killable = [
    'nats',
    'fragile1',
    'fragile2',
    ...(elapsed() < 0.2 ? ['coordinator', 'coordinator'] : []),
  ];
  const [fault, name] =
    random() < 0.5 ? [kill, anyOf(killable)] : [partition, anyOf(Object.keys(hosts))];
  const label = `${fault.name} ${name.replace(/steady|fragile\d/, 'agent')}`;
  counts[label] = (counts[label] ?? 0) + 1;
  await fault(name);
  await sleep(1000 + 3000 * random());
  for (const [host, { child, stderr }] of Object.entries(running)) {
    assert.equal(child.exitCode, null, `${host} exited:\n${stderr}`);
  }
  sample();
}

const { intervals: atLastFault } = await client('jobs');
await sleep(15_000);
await client('cancel', jobId);
const remote = await client('watch', jobId);
await Promise.all(Object.values(running).map((handle) => handle.signal('SIGKILL')));

const memoryIn = (name, from, to) =>
  Math.round(median(samples.filter(({ at }) => at >= from && at < to).map((s) => s[name])));
const memory = ['coordinator', 'steady'].map((name) => ({
  name,
  earlyMb: memoryIn(name, 0.25, 0.5),
  lateMb: memoryIn(name, 0.75, Infinity),
}));
const mostBytes = Math.max(...samples.map(({ bytes }) => bytes));
console.log({
  faults: counts,
  intervals: remote.intervals,
  energy: remote.energy,
  memory,
  mostBytes,
});
assert.ok(remote.intervals > atLastFault, 'the job went on after the last fault');
assert.deepEqual(
  essence(remote),
  essence(await result([...JOB, '--max-intervals', remote.intervals])),
);
for (const { name, earlyMb, lateMb } of memory) {
  assert.ok(lateMb <= GROWTH_LIMIT * earlyMb, `the memory of ${name} is flat`);
}
assert.ok(mostBytes < DISK_LIMIT_BYTES, 'the state directory is bounded');
console.log('identical result, flat memory, bounded disk');
