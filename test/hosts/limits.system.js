// A host that runs out of something, and a terminal that closes.

import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { fastaOf } from '../support/batches.js';
import { emptyCluster, runningCluster } from '../support/cluster.js';
import {
  BIN,
  eventually,
  jsonLines,
  ROOT,
  start,
  scratch,
  startProgram,
  succeeds,
} from '../support/processes.js';

test.serial('on a full disk, deleting jobs makes room for new ones', async (t) => {
  const [cluster, disk] = [await emptyCluster(t), scratch(t)];
  // The mount is seen by this one process, and ends with it.
  const script = 'mount -t tmpfs -o size=20m tmpfs "$1" && shift && exec "$@"';
  const places = [
    '--listen',
    cluster.address,
    '--http',
    ':0',
    '--state-dir',
    disk,
    '--nats',
    'none',
  ];
  const coordinator = startProgram('unshare', [
    '--map-root-user',
    '--mount',
    'sh',
    '-c',
    script,
    '-',
    disk,
    process.execPath,
    BIN,
    'coordinator',
    ...places,
  ]);
  t.teardown(() => coordinator.signal('SIGKILL'));
  await coordinator.logged('coordinator started');
  const submit = () =>
    cluster.client(['fold', '-', '--detach', '--json'], { input: fastaOf(1000, 2500) }).ended;
  const batchIds = [];
  let answer;
  while ((answer = await submit()).code === 0) batchIds.push(jsonLines(answer.stdout)[0].batchId);
  t.regex(answer.stderr, /the disk is full/);
  t.true(batchIds.length >= 3);

  await succeeds(cluster.client(['cancel', batchIds[1]]));
  await succeeds(cluster.client(['delete', batchIds[1]]));
  t.like(await submit(), { code: 0 });
  t.is((await cluster.results(['jobs'])).length, 1000 * batchIds.length);
});

test.serial(
  'a coordinator that runs out of file descriptors keeps its directory, and goes on saving',
  async (t) => {
    const cluster = await runningCluster(t, 1);
    const { pid } = cluster.coordinator.child;
    await cluster.results(['fold', 'H60', '--population', 2, '--time', '5m', '--detach']);
    await cluster.reached(1);
    const journal = path.join(cluster.stateDir, 'checkpoints/journal');
    const commits = () => readFileSync(journal, 'utf8').match(/\ncommit\n/g).length;
    execFileSync('prlimit', [`--pid=${pid}`, '--nofile=3:']);
    const before = commits();
    await eventually(() => commits() >= before + 2);
    execFileSync('prlimit', [`--pid=${pid}`, '--nofile=1024:']);
    t.like(await cluster.coordinator.signal('SIGTERM'), { code: 0 });
  },
);

test.serial('under nohup, a fold outlives its terminal', async (t) => {
  const cwd = scratch(t);
  const fold = `"${process.execPath}" "${BIN}" fold H40 --time 5m --threads 1 --out out`;
  writeFileSync(path.join(cwd, 'run'), `nohup ${fold} & echo $! > pid; wait`);
  const terminal = startProgram('script', ['-qec', 'sh run', '/dev/null'], { cwd });
  await eventually(() => existsSync(path.join(cwd, 'out/checkpoints/journal')));
  const pid = Number(readFileSync(path.join(cwd, 'pid')));
  await terminal.signal('SIGKILL');
  process.kill(pid, 'SIGHUP');
  await sleep(1000);
  t.true(readdirSync(path.join(cwd, 'out')).includes('lock.1'));
  process.kill(pid, 'SIGTERM');
  await eventually(() => !existsSync(path.join(cwd, 'out/lock.1')));
  t.true(existsSync(path.join(cwd, 'out/result.json')));
});

test.serial(
  'where its dependencies are links, as under pnpm, a service starts with its output on pipes',
  async (t) => {
    const root = scratch(t);
    for (const name of ['dist', 'proto', 'package.json']) {
      cpSync(name, path.join(root, name), { recursive: true });
    }
    symlinkSync(path.join(ROOT, 'node_modules'), path.join(root, 'node_modules'));
    const places = ['--listen', ':0', '--http', ':0', '--state-dir', scratch(t), '--nats', 'none'];
    const coordinator = start(['coordinator', ...places], {
      bin: path.join(root, 'dist/cli/bin.js'),
    });
    await Promise.race([coordinator.logged('coordinator started'), coordinator.ended]);
    t.like(await coordinator.signal('SIGTERM'), { code: 0 });
  },
);
