import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { StateDirectory } from '../../dist/coordinator/storage/state-directory.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { runningCluster } from '../support/cluster.js';
import {
  essence,
  eventually,
  firefold,
  jsonLines,
  result,
  results,
  scratch,
  start,
  startProgram,
} from '../support/processes.js';

const JOB = ['fold', '--benchmark', '3D103', '--seed', 2, '--population', 3, '--interval', 200_000];

const checkpointIn = (directory) =>
  path.join(directory, 'checkpoints', `${StateDirectory.jobIds(directory)[0]}.checkpoint`);
const savedJob = (directory) =>
  JSON.parse(readFileSync(checkpointIn(directory), 'utf8').split('\n')[1]);
const savedIntervals = (directory) =>
  existsSync(checkpointIn(directory)) ? savedJob(directory).progress.intervals : 0;

function editHeading(directory, changes) {
  const [heading, body] = readFileSync(checkpointIn(directory), 'utf8').split('\n');
  writeFileSync(
    checkpointIn(directory),
    `${JSON.stringify({ ...JSON.parse(heading), ...changes })}\n${body}\n`,
  );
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
  const { out, first } = await shortRun(t);
  editHeading(out, { searchVersion: 0 });
  const store = await StateDirectory.open(out);
  const [{ progress }] = store.load(SILENT);
  store.close();
  t.deepEqual(
    progress.members.map((m) => [m.conformation.toString('base64'), m.memory.length]),
    savedJob(out).progress.members.map((m) => [m.conformation, 0]),
  );
  const resumed = await result(['resume', out, '--max-intervals', 8]);
  t.true(resumed.intervals === 8 && resumed.energy <= first.energy);
});

test.serial(
  'a newer format is refused, and damage to both checkpoints is reported, with nothing changed',
  async (t) => {
    const { out } = await shortRun(t);
    editHeading(out, { version: 2 });
    t.regex((await firefold(['resume', out])).stderr, /format version 2.*upgrade Firefold/);
    editHeading(out, { version: 1, sha256: '0' });
    writeFileSync(checkpointIn(out).replace('.checkpoint', '.previous'), '');
    const before = readFileSync(checkpointIn(out));
    const { code, stderr } = await firefold(['resume', out]);
    t.is(code, 2);
    t.regex(stderr, /checksum is wrong.*no whole checkpoint/s);
    t.deepEqual(readFileSync(checkpointIn(out)), before);
  },
);

test.serial('what format version 1 stored still opens', async (t) => {
  const out = scratch(t);
  cpSync('test/fixtures/format-1', out, { recursive: true });
  const stored = ['hp', 'protein'].map((name) =>
    JSON.parse(readFileSync(path.join(out, name, 'result.json'))),
  );
  for (const file of ['result.json', 'fold.pdb', 'fold.xyz']) {
    t.like(await result(['score', path.join(out, 'protein', file)]), {
      energy: stored[1].energy,
      moves: stored[1].moves,
    });
  }
  t.like(await results(['resume', out]), stored);
  t.like(await results(['resume', out, '--max-intervals', 6]), [
    { intervals: 6 },
    { intervals: 6 },
  ]);
});

// Writes to /dev/full fail with ENOSPC, as on a full disk.
const onLinux = process.platform === 'linux' ? test.serial : test.serial.skip;

onLinux('a full disk gives a clear error and leaves the last checkpoint whole', async (t) => {
  const { out } = await shortRun(t);
  const store = await StateDirectory.open(out);
  t.teardown(() => store.close());
  const [job] = store.load(SILENT);
  const before = readFileSync(checkpointIn(out));
  symlinkSync('/dev/full', `${checkpointIn(out)}.tmp`);
  t.throws(() => store.save({ ...job, stopReason: '' }), {
    message: /the disk is full; free some space/,
  });
  t.deepEqual(readFileSync(checkpointIn(out)), before);
  t.is(readdirSync(path.join(out, 'checkpoints')).length, 2);
});

onLinux('a coordinator whose disk fills goes on, says so, and saves when it can', async (t) => {
  const cluster = await runningCluster(t, 1);
  await cluster.results([...JOB, '--time', '5m', '--detach']);
  await cluster.reached(1);
  await eventually(() => {
    try {
      return symlinkSync('/dev/full', `${checkpointIn(cluster.stateDir)}.tmp`) ?? true;
    } catch {
      return false;
    }
  });
  await cluster.coordinator.logged('the disk is full');
  const { job } = await cluster.snapshot();
  t.regex(job.note, /the disk is full/);
  await cluster.coordinator.logged('checkpoints are being written again');
  t.true(savedIntervals(cluster.stateDir) >= job.result.intervals);
});

onLinux('a read-only directory gives a clear error and is left whole', async (t) => {
  const { out } = await shortRun(t);
  const before = readFileSync(checkpointIn(out));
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
  t.deepEqual(readFileSync(checkpointIn(out)), before);
});

test("another machine's lock holds while it is touched, and is taken over when it is not", async (t) => {
  const directory = scratch(t);
  const lock = path.join(directory, 'lock.4');
  writeFileSync(lock, JSON.stringify({ realm: 'elsewhere', host: 'node-7', pid: 1 }));
  const toucher = setInterval(() => utimesSync(lock, new Date(), new Date()), 100);
  await t.throwsAsync(StateDirectory.open(directory), { message: /process 1 on "node-7"/ });
  clearInterval(toucher);
  const rivals = await Promise.allSettled([
    StateDirectory.open(directory),
    StateDirectory.open(directory),
  ]);
  const winners = rivals.filter(({ value }) => value);
  t.is(winners.length, 1);

  rmSync(directory, { recursive: true });
  mkdirSync(directory);
  t.throws(() => winners[0].value.save({}), { message: /no longer owns/ });
});
