import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import test from 'ava';
import { fastaOf } from '../support/batches.js';
import { oddHost } from '../support/hosts.js';
import {
  BIN,
  essence,
  eventually,
  firefold,
  jsonLines,
  result,
  results,
  scratch,
  start,
  startProgram,
  succeeds,
} from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';

const JOB = ['fold', '--benchmark', '1ENH', '--seed', 1, '--population', 4, '--max-intervals', 20];
const ENDLESS = ['fold', 'H40', '--time', '5m', '--threads', 1];
const limited = (kilobytes, ...args) =>
  startProgram('bash', ['-c', `ulimit -v ${kilobytes}; exec "$@"`, '-', process.execPath, ...args]);
const resultIn = (out) => JSON.parse(readFileSync(path.join(out, 'result.json')));

test.serial(
  'under a limit on address space the fold is the same, and too many threads are refused',
  async (t) => {
    for (const [kilobytes, threads] of [
      [8e6, 13],
      [8e6, 2],
      [3e6, 3],
    ]) {
      const stdout = await succeeds(
        limited(kilobytes, BIN, ...JOB, '--threads', threads, '--json'),
      );
      t.deepEqual(essence(JSON.parse(stdout)), essence(await result(JOB)));
    }
    const { code, stderr } = await limited(8e6, BIN, ...JOB, '--threads', 64).ended;
    t.is(code, 1);
    t.regex(stderr, /^firefold: the limit on address space leaves room for \d+ threads; .*\n$/);
    t.is((await limited(8e6, BIN, 'fold', 'H').ended).code, 2);
  },
);

test.serial(
  'there the library names the remedy, and signals still reach the command',
  async (t) => {
    const script = `import { fold } from 'firefold'; await fold('HPPH').catch((error) => console.log(error.name, error.message));`;
    t.regex(
      await succeeds(limited(8e6, '--input-type=module', '-e', script)),
      /^EnvironmentError .*ulimit -v.*--disable-wasm-trap-handler/,
    );
    for (const signal of ['SIGTERM', 'SIGKILL']) {
      const run = limited(8e6, BIN, ...ENDLESS, '--json');
      await eventually(() => run.stderr.includes('best'));
      t.like(jsonLines((await run.signal(signal)).stdout), [{ stopReason: 'interrupted' }]);
    }
  },
);

test.serial(
  'a share that refuses to sync a directory, and a scanner that holds files, lose nothing',
  async (t) => {
    for (const [oddity, input] of [
      ['share', 'H20'],
      ['scanner', 'H20'],
      ['scanner', fastaOf(2)],
    ]) {
      const [out, env] = [scratch(t), oddHost(oddity)];
      const first = await results(['fold', '-', '--max-intervals', 2, '--out', out], {
        env,
        input,
      });
      t.deepEqual(await results(['resume', out], { env }), first);
      t.deepEqual(
        readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.tmp')),
        [],
      );
    }
  },
);

for (const oddity of ['no /proc', 'other user']) {
  test(`an old lock whose process id is in use again is taken over, and a live one is not: ${oddity}`, async (t) => {
    const [out, env] = [scratch(t), oddHost(oddity)];
    const owner = start([...ENDLESS, '--out', out], { env });
    await eventually(() => owner.stderr.includes('folding'));
    t.regex((await firefold(['resume', out], { env })).stderr, /is in use by process/);
    await owner.signal('SIGKILL');
    const lock = path.join(out, 'lock.1');
    writeFileSync(lock, JSON.stringify({ ...JSON.parse(readFileSync(lock)), pid: process.pid }));
    const threeDaysAgo = new Date(Date.now() - 3 * 86_400_000);
    utimesSync(lock, threeDaysAgo, threeDaysAgo);
    t.like(await firefold(['resume', out, '--max-intervals', 1], { env }), { code: 0 });
  });
}

test.serial(
  'when its terminal closes, a fold writes its result and a cluster takes nats-server with it',
  async (t) => {
    const out = scratch(t);
    const terminal = startProgram('script', [
      '-qec',
      `exec "${process.execPath}" "${BIN}" ${ENDLESS.join(' ')} --out "${out}"`,
      '/dev/null',
    ]);
    await eventually(() => terminal.stdout.includes('best'));
    await terminal.signal('SIGKILL');
    await eventually(() => !existsSync(path.join(out, 'lock.1')));
    t.like(resultIn(out), { stopReason: 'interrupted' });

    const cluster = start([
      'cluster',
      '--nats-server',
      natsServerPath(),
      '--agents',
      0,
      '--listen',
      ':0',
      '--http',
      ':0',
      '--state-dir',
      scratch(t),
    ]);
    const [, port] = await eventually(() => /nats:\/\/127\.0\.0\.1:(\d+)\n/.exec(cluster.stdout));
    t.is((await cluster.signal('SIGHUP')).code, 0);
    t.like(await once(connect(Number(port), '127.0.0.1'), 'error'), [{ code: 'ECONNREFUSED' }]);
  },
);
