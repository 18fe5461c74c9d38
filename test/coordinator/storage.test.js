import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { StateDirectory } from '../../dist/coordinator/storage/directory/state-directory.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { runningCluster } from '../support/cluster.js';
import { copyOfFixture } from '../support/fixtures.js';
import {
  essence,
  eventually,
  firefold,
  jsonLines,
  result,
  scratch,
  start,
  startProgram,
} from '../support/processes.js';
import { jobOf } from '../support/stores.js';

const JOB = ['fold', '--benchmark', '3D103', '--seed', 2, '--population', 3, '--interval', 200_000];

const journalIn = (directory) => path.join(directory, 'checkpoints/journal');

function journalText(directory) {
  const names = readdirSync(path.dirname(journalIn(directory))).filter((name) =>
    /^journal/.test(name),
  );
  return names
    .sort()
    .map((name) => readFileSync(path.join(directory, 'checkpoints', name), 'utf8'))
    .join('');
}

function savedIntervals(directory) {
  const text = existsSync(journalIn(directory)) ? journalText(directory) : '';
  return Number([...text.matchAll(/"progress":\{"intervals":(\d+).*\ncommit\n/g)].at(-1)?.[1] ?? 0);
}

function editFile(file, edit) {
  writeFileSync(file, edit(readFileSync(file, 'utf8')));
}

async function shortRun(t) {
  const out = scratch(t);
  return { out, first: await result([...JOB, '--max-intervals', 5, '--out', out]) };
}

for (const signal of ['SIGKILL', 'SIGTERM']) {
  test.serial(
    `a local run ended by ${signal} resumes to the result of an unbroken one`,
    async (t) => {
      const out = scratch(t);
      const run = start([...JOB, '--time', '5m', '--threads', 1, '--out', out, '--json']);
      await eventually(() => savedIntervals(out) > 0);
      t.regex((await firefold(['resume', out])).stderr, /is in use by process/);
      const [printed] = jsonLines((await run.signal(signal)).stdout);
      if (signal === 'SIGTERM') t.true(savedIntervals(out) >= printed.intervals);
      const limit = ['--max-intervals', savedIntervals(out) + 10];
      t.deepEqual(
        essence(await result(['resume', out, ...limit])),
        essence(await result([...JOB, ...limit])),
      );
    },
  );
}

test.serial(
  'a finished run goes on with a longer limit, and stays as it is without one',
  async (t) => {
    const { out, first } = await shortRun(t);
    t.deepEqual(await result(['resume', out]), first);
    const longer = await result(['resume', out, '--max-intervals', 12]);
    t.deepEqual(essence(longer), essence(await result([...JOB, '--max-intervals', 12])));
    t.is(JSON.parse(readFileSync(path.join(out, 'result.json'))).intervals, 12);
  },
);

test.serial('a checkpoint of another search version resumes from its conformations', async (t) => {
  const out = copyOfFixture(t, 'format-1');
  const [, body] = readFileSync(
    path.join(out, 'checkpoints/j043b6d6c5fc.checkpoint'),
    'utf8',
  ).split('\n');
  const state = await StateDirectory.open(out);
  const { progress } = await (await state.load({ log: SILENT })).read('j043b6d6c5fc');
  await state.close();
  t.deepEqual(
    progress.members.map((m) => [Buffer.from(m.conformation).toString('base64'), m.memory.length]),
    JSON.parse(body).progress.members.map((m) => [m.conformation, 0]),
  );
});

test.serial('a newer format is refused, with nothing changed', async (t) => {
  const { out } = await shortRun(t);
  editFile(journalIn(out), (text) => text.replace('"version":3', '"version":4'));
  const before = readFileSync(journalIn(out));
  t.regex((await firefold(['resume', out])).stderr, /format version 4.*upgrade Firefold/);
  t.deepEqual(readFileSync(journalIn(out)), before);
});

test.serial(
  'damage to both checkpoints of format 1 is reported, and they are left as they are',
  async (t) => {
    const out = copyOfFixture(t, 'format-1');
    const file = path.join(out, 'checkpoints/j043b6d6c5fc.checkpoint');
    editFile(file, (text) => text.replace('"order"', '"other"'));
    writeFileSync(file.replace('.checkpoint', '.previous'), '');
    const before = readFileSync(file);
    const { code, stderr } = await firefold(['resume', out]);
    t.is(code, 2);
    t.regex(stderr, /checksum is wrong.*no whole checkpoint/s);
    t.deepEqual(readFileSync(file), before);
  },
);

test.serial(
  'a damaged end is run again to the same result, and the damaged file is kept',
  async (t) => {
    const { out, first } = await shortRun(t);
    editFile(journalIn(out), (text) =>
      text.replace('"stopReason":"intervals"', '"stopReason":"intervalz"'),
    );
    const damaged = readFileSync(journalIn(out));
    const { stdout, stderr } = await firefold(['resume', out, '--json']);
    t.regex(stderr, /passed over 1 damaged checkpoint/);
    t.deepEqual(essence(JSON.parse(stdout)), essence(first));
    t.deepEqual(readFileSync(`${journalIn(out)}.damaged`), damaged);
    t.notRegex((await firefold(['resume', out])).stderr, /damaged/);
  },
);

const onLinux = process.platform === 'linux' ? test.serial : test.serial.skip;

onLinux('a coordinator whose disk fills goes on, says so, and saves when it can', async (t) => {
  const cluster = await runningCluster(t, 1);
  // Beyond this size a write is cut short and then fails, as on a full disk.
  const allow = (bytes) =>
    execFileSync('prlimit', [`--pid=${cluster.coordinator.child.pid}`, `--fsize=${bytes}:`]);
  await cluster.results([...JOB, '--time', '5m', '--detach']);
  await cluster.reached(1);
  allow(100);
  await cluster.coordinator.logged('largest size allowed');
  const { job } = await cluster.snapshot();
  t.regex(job.note, /largest size allowed/);
  t.regex(journalText(cluster.stateDir), /\ncommit\n$/);
  t.like(await cluster.client(['fold', 'HPPH']).ended, { code: 1, stdout: '' });
  allow('unlimited');
  await cluster.coordinator.logged('checkpoints are being written again');
  t.true(savedIntervals(cluster.stateDir) >= job.result.intervals);
  t.is((await cluster.results(['jobs'])).length, 1);
});

onLinux('a read-only directory gives a clear error and is left whole', async (t) => {
  const { out } = await shortRun(t);
  const before = readFileSync(journalIn(out));
  chmodSync(out, 0o555);
  t.teardown(() => chmodSync(out, 0o755));
  // Root ignores permissions, so the process gives that up once it has loaded its code.
  const script = `import { main } from './dist/cli/main.js'; import './dist/cli/commands/resume.js';
    import './dist/cli/commands/services.js'; const run = main(process.argv.slice(1));
    if (process.getuid() === 0) process.setuid(65534); await run;`;
  for (const args of [
    ['resume', out],
    ['coordinator', '--state-dir', out, '--nats', '127.0.0.1:1'],
  ]) {
    const { code, stderr } = await startProgram(process.execPath, [
      '--input-type=module',
      '-e',
      script,
      ...args,
    ]).ended;
    t.is(code, 1);
    t.regex(stderr, /^firefold: cannot write to .*permission is denied; .*\n$/);
  }
  t.deepEqual(readFileSync(journalIn(out)), before);
});

test("another machine's lock holds while it is touched, and is taken over when it is not", async (t) => {
  const directory = scratch(t);
  const lock = path.join(directory, 'lock.4');
  writeFileSync(lock, JSON.stringify({ realm: 'elsewhere', host: 'node-7', pid: 1 }));
  const owner = JSON.parse(readFileSync(lock));
  // Version 1.0 only touches the file. A client of NFS may see new content beside the old time.
  const count = () => {
    writeFileSync(lock, JSON.stringify({ ...owner, beat: performance.now() }));
    utimesSync(lock, 1, 1);
  };
  for (const showLife of [() => utimesSync(lock, new Date(), new Date()), count]) {
    showLife();
    const timer = setInterval(showLife, 100);
    await t.throwsAsync(StateDirectory.open(directory), { message: /is in use by/ });
    clearInterval(timer);
  }
  const rivals = await Promise.allSettled([
    StateDirectory.open(directory),
    StateDirectory.open(directory),
  ]);
  const winners = rivals.filter(({ value }) => value);
  t.is(winners.length, 1);

  const store = await winners[0].value.load({ log: SILENT });
  t.teardown(() => winners[0].value.close());
  rmSync(directory, { recursive: true });
  mkdirSync(directory);
  await t.throwsAsync(store.save([jobOf(1, 1)]), { message: /no longer owns/ });
});

test.serial(
  'a job that is damaged under a running coordinator fails, and holds up no other',
  async (t) => {
    const cluster = await runningCluster(t, 0);
    const input = '>first\nHPPH\n>second\nHPPH\n>third\nHPPH\n';
    const client = cluster.client(
      ['fold', '-', '--population', 2, '--max-intervals', 1, '--json'],
      { input },
    );
    await eventually(() => client.stderr.includes('waiting for agents'));
    editFile(journalIn(cluster.stateDir), (text) => text.replace('second', 'sekond'));
    await cluster.startAgent();
    const { code, stdout, stderr } = await client.ended;
    t.deepEqual([code, jsonLines(stdout).map(({ id }) => id)], [1, ['first', 'third']]);
    t.regex(stderr, /its record is damaged/);
  },
);
