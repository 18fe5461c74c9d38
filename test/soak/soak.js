// npm run soak -- [SECONDS] [SEED]: two coordinators, three NATS servers and three agents, each on a host
// of its own, under random kills, freezes and partitions. One long job runs throughout, beside a stream
// of short ones. Every result is then compared with a local run.

import assert from 'node:assert/strict';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fold } from 'firefold';
import { bytesIn, median, memoryMb } from '../bench/measure.js';
import { BIN, essence, jsonLines, startProgram } from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';
import { randomSequence, randomStream, sequenceOf } from '../support/science.js';
import { createHosts } from './hosts.js';

const [seconds = 1800, seed = 1] = process.argv.slice(2).map(Number);
/** Its search does not depend on its limit, so it equals a local run of as many intervals. */
const LONG_JOB = { sequence: sequenceOf('3D103'), seed, population: 6, interval: 1000 };
const SUBMIT_EVERY_MS = 6000;
/** Memory is flat if its last quarter is within this factor of its second. */
const GROWTH_LIMIT = 1.2;
/** NATS keeps its data and its own log in blocks of several megabytes. */
const SERVER_LIMIT_BYTES = 64e6;

if (process.getuid?.() !== 0 || !natsServerPath()) {
  console.error('the soak test needs Linux, root, iproute2 and nats-server');
  process.exit(2);
}

const random = randomStream(seed);
const anyOf = (items) => items[Math.floor(random() * items.length)];
const folder = mkdtempSync(path.join(tmpdir(), 'firefold-soak-'));
const launched = [];
process.on('exit', (code) => {
  if (code === 0) return rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  for (const [name, { stderr }] of launched) {
    appendFileSync(path.join(folder, `${name}.log`), stderr);
  }
  return console.error(`the logs and the servers' data are in ${folder}`);
});
const SERVERS = ['nats1', 'nats2', 'nats3'];
const COORDINATORS = ['coordinator1', 'coordinator2'];
const AGENTS = ['agent1', 'agent2', 'agent3'];
const ALL = [...SERVERS, ...COORDINATORS, ...AGENTS];
const hosts = createHosts([...ALL, 'client']);
const listOf = (names, prefix, port) =>
  names.map((name) => `${prefix}${hosts[name].address}:${port}`).join(',');
const env = {
  FIREFOLD_TOKEN: 'soak',
  FIREFOLD_NATS: listOf(SERVERS, '', 4222),
  FIREFOLD_COORDINATOR: listOf(COORDINATORS, '', 7400),
};
const firefoldOn = (name, ...args) =>
  startProgram('ip', hosts[name].command(process.execPath, BIN, ...args), { env });

function launch(name) {
  const handle = startOn(name);
  launched.push([name, handle]);
  return handle;
}

function startOn(name) {
  const { address, command } = hosts[name];
  if (AGENTS.includes(name)) return firefoldOn(name, 'agent', '--threads', 1, '--name', name);
  if (COORDINATORS.includes(name)) {
    return firefoldOn(name, 'coordinator', '--store', 'nats', '--listen', `${address}:7400`);
  }
  const cluster = [
    '--cluster_name',
    'soak',
    '--cluster',
    `nats://${address}:6222`,
    '--routes',
    listOf(SERVERS, 'nats://', 6222),
  ];
  return startProgram(
    'ip',
    command(
      natsServerPath(),
      '--addr',
      address,
      '--name',
      name,
      '--jetstream',
      '--store_dir',
      path.join(folder, name),
      ...cluster,
    ),
  );
}

/** Undefined if the command failed, as it may in a long outage. */
async function client(...args) {
  const { code, stdout, stderr } = await firefoldOn('client', ...args, '--json').ended;
  assert.doesNotMatch(stderr, /there is no job/, 'a job that was accepted is still there');
  if (code !== 0) {
    console.error(
      `${new Date().toISOString()} ${args[0]}: ${stderr.trim().split('\n').slice(-2).join(' / ')}`,
    );
  }
  return code === 0 ? jsonLines(stdout) : undefined;
}

async function insist(...args) {
  for (let tries = 0; tries < 10; tries++) {
    const answer = await client(...args);
    if (answer) return answer;
  }
  throw new Error(`"${args.join(' ')}" kept failing`);
}

function submit({ sequence, ...options }, ask = client) {
  const flags = Object.entries(options).flatMap(([name, value]) => [
    `--${name.replace('maxI', 'max-i')}`,
    value,
  ]);
  return ask('fold', sequence, ...flags, '--detach');
}

const running = Object.fromEntries(ALL.map((name) => [name, launch(name)]));
const [{ jobId: longJobId }] = await submit({ ...LONG_JOB, maxIntervals: 1e9 }, insist);
const startedAt = Date.now();
const elapsed = () => (Date.now() - startedAt) / 1000 / seconds;
const counts = { accepted: 0, unanswered: 0 };
const samples = [];
const reported = [];

/** Most jobs are deleted once their results are in, so that the store has no reason to grow. */
async function runShortJob(number) {
  const job = {
    sequence: randomSequence(random, 'HP', 40),
    seed: number,
    population: 4,
    interval: 5000,
    maxIntervals: 20,
  };
  const [{ jobId } = {}] = (await submit(job)) ?? [];
  counts[jobId ? 'accepted' : 'unanswered']++;
  if (!jobId) return;
  const [result] = await insist('watch', jobId);
  const isKept = number % 10 === 0;
  reported.push({ job, jobId, result, isKept });
  if (!isKept) await firefoldOn('client', 'delete', jobId).ended;
}

async function keepSubmitting() {
  const jobs = [];
  for (let number = 0; elapsed() < 1; number++, await sleep(SUBMIT_EVERY_MS)) {
    jobs.push(runShortJob(number));
  }
  await Promise.all(jobs);
}

const pause = () => sleep(500 + 12_000 * random() * random());
const FAULTS = {
  async kill(name) {
    await running[name].signal('SIGKILL');
    await pause();
    running[name] = launch(name);
  },
  async freeze(name) {
    running[name].child.kill('SIGSTOP');
    await pause();
    running[name].child.kill('SIGCONT');
  },
  async partition(name) {
    hosts[name].cut();
    await pause();
    hosts[name].heal();
  },
};

function strike(name) {
  // A leak shows only in a process that lives on, so these two are not killed after a while.
  const isSpared = ['coordinator1', 'agent1'].includes(name) && elapsed() > 0.2;
  const fault = anyOf(isSpared ? ['freeze', 'partition'] : Object.keys(FAULTS));
  const label = `${fault} ${name.slice(0, -1)}`;
  counts[label] = (counts[label] ?? 0) + 1;
  return FAULTS[fault](name);
}

const submissions = keepSubmitting();
while (elapsed() < 1) {
  const groups = anyOf([[SERVERS], [COORDINATORS], [AGENTS], [SERVERS, COORDINATORS]]);
  await Promise.all(groups.map((group) => strike(anyOf(group))));
  await sleep(3000 + 6000 * random());
  for (const [name, { child, stderr }] of Object.entries(running)) {
    assert.equal(child.exitCode, null, `${name} exited:\n${stderr.slice(-4000)}`);
  }
  samples.push({
    at: elapsed(),
    store: Math.max(...SERVERS.map((name) => bytesIn(path.join(folder, name)))),
    coordinator1: memoryMb(running.coordinator1.child.pid),
    agent1: memoryMb(running.agent1.child.pid),
  });
}
await submissions;
const [{ intervals: atLastFault }] = await insist('jobs', longJobId);
await sleep(15_000);
await insist('cancel', longJobId);
const [long] = await insist('watch', longJobId);
for (const { jobId, result } of reported.filter(({ isKept }) => isKept)) {
  assert.deepEqual(await insist('watch', jobId), [result], 'a result stays as it was reported');
}
const terms = running.coordinator1.stderr.match(/this coordinator leads"/g)?.length;
await Promise.all(Object.values(running).map((handle) => handle.signal('SIGKILL')));

const [early, late] = [
  [0.25, 0.5],
  [0.75, Infinity],
].map(([from, to]) => {
  const some = samples.filter(({ at }) => at >= from && at < to);
  return Object.fromEntries(
    ['coordinator1', 'agent1', 'store'].map((name) => [
      name,
      Math.round(median(some.map((sample) => sample[name]))),
    ]),
  );
});
const largestStore = Math.max(...samples.map(({ store }) => store));
console.log({
  counts,
  termsOfCoordinator1: terms,
  intervals: long.intervals,
  early,
  late,
  largestStore,
});
assert.ok(long.intervals > atLastFault, 'the long job went on after the last fault');
for (const {
  job: { sequence, ...options },
  result,
} of [...reported, { job: { ...LONG_JOB, maxIntervals: long.intervals }, result: long }]) {
  assert.deepEqual(essence(result), essence(await fold(sequence, { ...options, threads: 1 })));
}
for (const name of ['coordinator1', 'agent1']) {
  assert.ok(late[name] <= GROWTH_LIMIT * early[name], `the memory of ${name} is flat`);
}
assert.ok(largestStore < SERVER_LIMIT_BYTES, 'the store is bounded');
console.log('identical results, flat memory, bounded store');
