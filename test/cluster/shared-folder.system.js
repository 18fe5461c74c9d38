// --cluster-dir, with real processes.

import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import test from 'ava';
import { journalOf } from '../support/fixtures.js';
import {
  essence,
  eventually,
  firefold,
  jsonLines,
  result,
  scratch,
  start,
} from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';

const JOB = ['fold', '--benchmark', '3PNX', '--seed', 4, '--population', 6, '--interval', 200_000];
const WITHOUT_NATS = { PATH: '/nowhere' };
const hasNatsInSbin = existsSync('/usr/sbin/nats-server');

function launch(t, args, env = WITHOUT_NATS) {
  const noNats = env === WITHOUT_NATS && hasNatsInSbin ? ['--nats', 'none'] : [];
  const handle = start([...args, ...noNats, '--threads', 1, '--json'], { env });
  t.teardown(() => handle.signal('SIGKILL'));
  return handle;
}

const announcementIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'coordinator.json')));
const replayOf = ({ replay }) => result(replay.split(' ').slice(1));

/** Their exit codes, and all the results that they printed. */
async function endOf(handles) {
  const ends = await Promise.all(handles.map(({ ended }) => ended));
  return {
    codes: ends.map(({ code }) => code),
    printed: ends.flatMap(({ stdout }) => jsonLines(stdout)),
  };
}

for (const [way, env] of Object.entries({
  gRPC: WITHOUT_NATS,
  NATS: { FIREFOLD_NATS_SERVER: natsServerPath() },
})) {
  test(`three copies of one command give the local fold over ${way}, though the first is killed`, async (t) => {
    const [folder, out] = [path.join(scratch(t), 'run'), scratch(t)];
    const job = [...JOB, '--max-intervals', 150];
    const copy = () => launch(t, [...job, '--cluster-dir', folder, '--out', out], env);
    const first = copy();
    await eventually(() => first.stderr.includes('this process coordinates'));
    t.regex(
      first.stderr,
      way === 'NATS' ? /barriers go over NATS/ : /gRPC streams, since there is no nats-server/,
    );
    t.is(statSync(path.join(folder, 'coordinator.json')).mode & 0o777, 0o600);
    const { natsPort } = announcementIn(folder);
    const others = [copy(), copy()];
    await eventually(() => first.stderr.includes('best'));
    await eventually(() => /"progress":\{"intervals":[1-9]/.test(journalOf(folder)));
    t.is((await first.signal('SIGKILL')).stdout, '');

    const { codes, printed } = await endOf(others);
    t.deepEqual(codes, [0, 0]);
    t.deepEqual(printed.map(essence), [essence(await result(job))]);
    t.deepEqual(
      essence(JSON.parse(readFileSync(path.join(out, 'result.json')))),
      essence(printed[0]),
    );
    if (natsPort) {
      t.like(await once(connect(natsPort, '127.0.0.1'), 'error'), [{ code: 'ECONNREFUSED' }]);
    }
  });
}

test('stopped and started again on other numbers of processes, a run goes on, and only one prints', async (t) => {
  const folder = scratch(t);
  const job = ['fold', '--benchmark', '3PNX', '--time', '1h', '--cluster-dir', folder];
  const first = launch(t, job);
  await eventually(() => first.stderr.includes('best'));
  const second = launch(t, job);
  const longer = await launch(t, ['resume', folder, '--time', '2h', '--cluster-dir', folder]).ended;
  t.regex(longer.stderr, /going on under other limits/);
  await eventually(() => /"schedule":"[^"]*p[23]/.test(journalOf(folder)));
  // Only the leader is told to stop, so it hands the run over and prints nothing.
  t.like(await first.signal('SIGTERM'), { code: 0, stdout: '' });
  await eventually(() => second.stderr.includes('best'));
  const [stopped] = jsonLines((await second.signal('SIGTERM')).stdout);
  t.is(stopped.stopReason, 'interrupted');

  const refused = await firefold(['fold', '--benchmark', '3NBM', '--cluster-dir', folder]);
  t.is(refused.code, 2);
  t.regex(refused.stderr, /holds a different job; .*firefold resume/);

  const resume = [
    'resume',
    folder,
    '--max-intervals',
    stopped.intervals + 20,
    '--cluster-dir',
    folder,
  ];
  const { codes, printed } = await endOf([1, 2, 3].map(() => launch(t, resume)));
  t.deepEqual(codes, [0, 0, 0]);
  t.like(printed, [{ seed: stopped.seed, intervals: stopped.intervals + 20 }]);
  t.deepEqual(printed.map(essence), [essence(await replayOf(printed[0]))]);
  t.deepEqual((await endOf([launch(t, job)])).printed, printed);
});

for (const job of [
  ['exact', 'HPHPPHHPHPPHPHHPPHPH', '--count'],
  ['thermo', 'HPHPPHHPHH', '--exact'],
]) {
  test(`copies of ${job[0]} that start together print one result`, async (t) => {
    const folder = scratch(t);
    const { codes, printed } = await endOf(
      [1, 2, 3].map(() => launch(t, [...job, '--cluster-dir', folder])),
    );
    t.deepEqual(codes, [0, 0, 0]);
    const { moves, degeneracy, levels } = await result(job);
    t.deepEqual(
      printed.map((one) => [one.moves, one.degeneracy, one.levels]),
      [[moves, degeneracy, levels]],
    );
  });
}

test('a cluster needs no nats-server, and says how its barriers go', async (t) => {
  const places = ['--listen', ':0', '--http', ':0', '--state-dir', scratch(t)];
  const cluster = start(
    ['cluster', '--threads', 1, ...places, ...(hasNatsInSbin ? ['--nats', 'none'] : [])],
    { env: WITHOUT_NATS },
  );
  t.teardown(() => cluster.signal('SIGTERM'));
  const [, address] = await eventually(() => /coordinator +(\S+)/.exec(cluster.stdout));
  t.regex(cluster.stdout, /barriers go over the agents' gRPC streams/);
  const job = [...JOB, '--max-intervals', 5];
  t.deepEqual(
    essence(await result([...job, '--coordinator', address])),
    essence(await result(job)),
  );
});

test("a folder's run writes over no other run's results, and later commands of one Slurm step still work", async (t) => {
  const [folder, out, precious] = [scratch(t), scratch(t), scratch(t)];
  const env = { SLURM_JOB_ID: '7', SLURM_STEP_ID: '0', FIREFOLD_NATS: 'none' };
  const job = ['fold', 'H30', '--population', 2, '--max-intervals', 2, '--cluster-dir', folder];
  const run = (...args) => launch(t, args, env).ended;
  await result(['fold', 'HPPH', '--out', precious]);
  t.like(await run('fold', 'H20', '--cluster-dir', folder, '--out', precious), { code: 2 });
  t.like(await run(...job, '--out', out), { code: 0 });
  t.like(await run(...job, '--out', precious), { code: 2 });
  t.regex((await run('fold', 'H20', '--cluster-dir', folder)).stderr, /holds a different job/);
  await run('resume', folder, '--max-intervals', 5, '--cluster-dir', folder);
  t.like(JSON.parse(readFileSync(path.join(out, 'result.json'))), { intervals: 5 });
});
