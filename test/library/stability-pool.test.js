import { pathToFileURL } from 'node:url';
import test from 'ava';
import { newClaim, takeClaim } from '../../dist/library/stability/claim.js';
import { PoolThread } from '../../dist/library/stability/pool-thread.js';
import { Pool, runnerHere } from '../../dist/library/stability/pool.js';
import { ROOT, startProgram, succeeds } from '../support/processes.js';

const partOf = (residues) => ({
  kind: 'part',
  input: { lattice: 'square', residues, bonds: 2, first: 0, end: 9 },
  ensembles: [],
});

function printedBy(t, program) {
  const handle = startProgram(process.execPath, ['--input-type=module', '--eval', program]);
  t.teardown(() => handle.child.kill());
  return succeeds(handle);
}

test('once a thread has failed, a later run on its pool fails too, and does not wait for ever', async (t) => {
  const pool = new Pool(() => 1);
  t.teardown(() => pool.stop());
  const part = partOf(4).input;
  const firstOf = (input) =>
    pool.run([{ kind: 'part', input, ensembles: [] }].values(), { depth: 1 }).next();
  t.true((await firstOf(part)).value.length > 0);
  for (const input of [{ ...part, lattice: 'unknown' }, part]) {
    await t.throwsAsync(firstOf(input), { name: 'EnvironmentError', message: /a thread failed/ });
  }
});

test('a program that leaves a batch unread still ends', async (t) => {
  const program = `
    import { stabilityBatch } from 'firefold';
    const { value } = await stabilityBatch(['HPHPPHHPHPPHP'], { threads: 2 }).next();
    console.log(value.competingFolds);`;
  t.is((await printedBy(t, program)).trim(), '4162866');
});

test('a program goes on after it has stopped a thread whose answer was on its way', async (t) => {
  const program = `
    import { Pool } from ${JSON.stringify(pathToFileURL(`${ROOT}/dist/library/stability/pool.js`))};
    const pool = new Pool(() => 1);
    const run = pool.run(Array(9).fill(${JSON.stringify(partOf(4))}).values(), { depth: 2 });
    await run.next();
    await run.next();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    await pool.stop();
    console.log('stopped');`;
  t.is((await printedBy(t, program)).trim(), 'stopped');
});

test('when no task is left, the caller does those that a thread has not begun, and keeps the order', async (t) => {
  const stuck = {
    isReady: true,
    waiting: [],
    run: (_task, claim) => new Promise(() => stuck.waiting.push(claim)),
  };
  const tasks = [4, 5, 6, 7, 8].map(partOf);
  const outputs = [];
  const pooling = { depth: 3, worksHere: true };
  for await (const output of new Pool(() => 2, { earlyThread: stuck }).run(
    tasks.values(),
    pooling,
  )) {
    outputs.push(output);
  }
  t.deepEqual(
    outputs,
    tasks.map((task) => runnerHere().run(task)),
  );
  t.deepEqual(stuck.waiting.map(takeClaim), [false, false, false]);
});

test('a thread skips a task that was taken back, and does the next', async (t) => {
  const thread = new PoolThread();
  t.teardown(() => thread.stop());
  const [taken, free] = [newClaim(), newClaim()];
  takeClaim(taken);
  const outputs = await Promise.all([thread.run(partOf(5), taken), thread.run(partOf(6), free)]);
  t.deepEqual(outputs, [undefined, runnerHere().run(partOf(6))]);
  t.false(takeClaim(free));
});
