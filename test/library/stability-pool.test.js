import test from 'ava';
import { Pool } from '../../dist/library/stability/pool.js';
import { startProgram, succeeds } from '../support/processes.js';

test('once a thread has failed, a later run on its pool fails too, and does not wait for ever', async (t) => {
  const pool = new Pool(() => 1);
  t.teardown(() => pool.stop());
  const part = { lattice: 'square', residues: 4, bonds: 2, first: 0, end: 9 };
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
  const handle = startProgram(process.execPath, ['--input-type=module', '--eval', program]);
  t.teardown(() => handle.child.kill());
  t.is((await succeeds(handle)).trim(), '4162866');
});
