// What every format version stored must open in this one.

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { firefold, jsonLines, result, results } from '../support/processes.js';
import { copyOfFixture } from '../support/fixtures.js';

const resultIn = (directory) => JSON.parse(readFileSync(path.join(directory, 'result.json')));

test.serial('what format version 1 stored still opens', async (t) => {
  const out = copyOfFixture(t, 'format-1');
  const stored = ['hp', 'protein'].map((name) => resultIn(path.join(out, name)));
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

test.serial('what format version 2 stored still opens', async (t) => {
  const out = copyOfFixture(t, 'format-2');
  const stored = jsonLines(readFileSync(path.join(out, 'results.jsonl'), 'utf8'));
  t.like(await results(['resume', out]), stored);
  t.deepEqual(readdirSync(out).sort(), [
    'checkpoints',
    'index.html',
    'results.jsonl',
    'summary.csv',
  ]);
  t.like(await results(['resume', out, '--max-intervals', 6]), [
    { intervals: 6 },
    { intervals: 6 },
  ]);
});

test.serial('a count that was stored half done is finished, and then says so', async (t) => {
  const out = copyOfFixture(t, 'format-2-kinds/count');
  const stored = resultIn(out);
  t.like(stored, { optimal: false, stopReason: 'time' });
  t.like(await result(['resume', out]), stored);
  t.like(await result(['resume', out, '--time', '1h']), {
    energy: -6.57,
    optimal: true,
    degeneracy: '1',
  });
  t.regex((await firefold(['resume', out, '--time', '2h'])).stderr, /^the run is complete\n/);
});

test.serial('an enumeration that was stored half done counts every walk once', async (t) => {
  const { levels } = await result(['resume', copyOfFixture(t, 'format-2-kinds/enumeration')]);
  // The self-avoiding walks of 14 steps on the cubic lattice (OEIS A001412).
  t.is(
    levels.reduce((sum, { count }) => sum + BigInt(count), 0n),
    4_468_911_678n,
  );
});

test.serial('stored samples give their estimate, and more of them a better one', async (t) => {
  const out = copyOfFixture(t, 'format-2-kinds/sample');
  const stored = resultIn(out);
  t.like(await result(['resume', out]), stored);
  const { levels } = await result(['resume', out, '--max-intervals', 200]);
  t.true(levels[0].error < stored.levels[0].error);
});

for (const [fixture, stage] of [
  ['format-2-anneal', 'an anneal'],
  ['format-2-schedule', 'growth, with a schedule'],
]) {
  test.serial(
    `a run that was stored in the middle of ${stage} opens as it was, and goes on`,
    async (t) => {
      const out = copyOfFixture(t, fixture);
      const stored = resultIn(out);
      t.like(await result(['resume', out]), stored);
      const longer = await result(['resume', out, '--max-intervals', stored.intervals + 40]);
      t.like(longer, { intervals: stored.intervals + 40, population: stored.population });
      t.true(longer.energy <= stored.energy);
    },
  );
}

test.serial(
  'what format version 3 stored, in two segments and with a box, still opens',
  async (t) => {
    const out = copyOfFixture(t, 'format-3');
    const stored = ['one', 'two'].map((name) => resultIn(path.join(out, name)));
    t.like(await results(['resume', out]), stored);
    const longer = { intervals: 9, box: '3x3x3' };
    t.like(await results(['resume', out, '--max-intervals', 9]), [longer, longer]);
  },
);
