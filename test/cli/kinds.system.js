// Proofs and thermodynamics, as a user meets them.

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { exactBatch, thermo, thermoBatch } from 'firefold';
import { firefold, result, results, scratch } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';

const TWENTY = sequenceOf('2D20');
const LONG_PROTEIN = 'MKVLAWCFEEKDAGTYLIRS'.repeat(3);

test('fold with no limit stops at a proof, and its replay gives the same fold', async (t) => {
  for (const [lattice, energy] of Object.entries({ square: -9, cubic: -11, fcc: -23 })) {
    const found = await result(['fold', TWENTY, '--lattice', lattice]);
    t.like(found, { energy, lowerBound: energy, optimal: true, stopReason: 'target' });
    t.like(await result(found.replay.split(' ').slice(1)), {
      moves: found.moves,
      evaluations: found.evaluations,
    });
  }
});

test('fold with a limit or a target runs as asked, with a bound that needs no search', async (t) => {
  t.like(await result(['fold', 'HPPH', '--max-intervals', 3]), {
    optimal: true,
    intervals: 3,
    stopReason: 'intervals',
  });
  t.like(await result(['fold', TWENTY, '--target=-10', '--seed', 1]), {
    lowerBound: -13,
    optimal: false,
    stopReason: 'target',
  });
  t.like(await result(['fold', TWENTY, '--target', 'optimal', '--time', '1h']), {
    optimal: true,
    stopReason: 'target',
  });
});

test('a proven fold can be resumed with a limit, which then holds', async (t) => {
  const out = scratch(t);
  const { intervals } = await result(['fold', TWENTY, '--out', out]);
  t.like(await result(['resume', out, '--max-intervals', intervals + 2]), {
    intervals: intervals + 2,
    optimal: true,
    stopReason: 'intervals',
  });
});

test('a proof that was asked for stays the goal of a resumed run', async (t) => {
  const out = scratch(t);
  await result(['fold', TWENTY, '--target', 'optimal', '--max-intervals', 1, '--out', out]);
  t.like(await result(['resume', out, '--time', '1h']), { optimal: true, stopReason: 'target' });
});

test('exact lists the lowest folds, and writes them', async (t) => {
  const out = scratch(t);
  const found = await result([
    'exact',
    'HPPH',
    '--lattice',
    'square',
    '--count',
    '--top',
    9,
    '--out',
    out,
    '--files',
    'moves',
  ]);
  t.like(found, { energy: -1, optimal: true, degeneracy: '1', stopReason: 'complete' });
  t.deepEqual(
    found.folds.map(({ energy }) => energy),
    [-1, 0, 0, 0, 0],
  );
  t.is(readdirSync(out).filter((name) => name.endsWith('.moves')).length, 5);
});

test('exact that is out of time gives a fold and a bound, but no count', async (t) => {
  for (const sequence of [LONG_PROTEIN, LONG_PROTEIN.slice(0, 40), sequenceOf('3D136')]) {
    const found = await result(['exact', sequence, '--count', '--time', '1s']);
    t.like(found, { optimal: false, degeneracy: undefined, stopReason: 'time' });
    t.true(found.lowerBound < found.energy && found.energy < 0);
  }
});

test('a long chain that meets its bound is proven, and cannot be counted', async (t) => {
  const { stdout, stderr } = await firefold(['exact', '--benchmark', 'S1', '--count', '--json']);
  t.like(JSON.parse(stdout), { energy: -357, optimal: true, degeneracy: undefined });
  t.regex(stderr, /too long to count/);
});

test('of all HP sequences of 10 on the square lattice, six have one ground state', async (t) => {
  const all = Array.from({ length: 1024 }, (_, bits) =>
    Array.from({ length: 10 }, (_, at) => 'HP'[(bits >> at) & 1]).join(''),
  );
  let designing = 0;
  for await (const { degeneracy } of exactBatch(all, { lattice: 'square', count: true })) {
    designing += Number(degeneracy === '1');
  }
  t.is(designing, 6);
});

test('thermo with no limit stops when its errors are small, and writes its tables', async (t) => {
  const out = scratch(t);
  const found = await result([
    'thermo',
    'HPHPPHHPHH',
    '--temperatures',
    '0.2:1:5',
    '--seed',
    1,
    '--out',
    out,
  ]);
  t.like(found, {
    converged: true,
    stopReason: 'complete',
    curves: [0.2, 0.4, 0.6, 0.8, 1].map((temperature) => ({ temperature })),
  });
  t.true(found.levels.every(({ error }) => error > 0 && error <= 0.02));
  const rowsOf = (name) => readFileSync(path.join(out, name), 'utf8').trim().split('\n').slice(1);
  t.deepEqual(
    rowsOf('levels.csv'),
    found.levels.map(({ energy, lnG, error }) => `${energy},${lnG},${error}`),
  );
  t.deepEqual([rowsOf('curves.csv').length, rowsOf('peaks.csv').length], [5, found.peaks.length]);
  t.deepEqual((await result(found.replay.split(' ').slice(1))).levels, found.levels);
});

test('a record of a thermo batch gets the result that it has alone', async (t) => {
  const options = { seed: 2, population: 8, maxIntervals: 12, lattice: 'triangular' };
  const sequences = ['HPHPPHHPHH', 'MKVLAWCF', 'HHPPHH'];
  for await (const { sequence, levels } of thermoBatch(sequences, options)) {
    t.deepEqual(levels, (await thermo(sequence, options)).levels);
  }
  const out = scratch(t);
  const [{ peaks }] = await results(['thermo', '-', '--exact', '--out', out], {
    input: '>a\nHPPHPH\n>b\nHPPH',
  });
  t.true(
    readFileSync(path.join(out, 'summary.csv'), 'utf8').includes(
      `,true,${peaks[0].temperature},HPPHPH,`,
    ),
  );
});

test('what cannot be done is refused at once, with the remedy', async (t) => {
  for (const [args, message] of [
    [['thermo', sequenceOf('2D25'), '--exact'], /about .* (?:h|days) on .*leave out --exact/],
    [['thermo', 'HP'.repeat(2500), '--exact'], /leave out --exact/],
    [['thermo', 'HPPH', '--population', 2], /--population of 8/],
    ...['0:1:5', '2:1:5', '1:2', '1:2:1e9', 'a:b:c'].map((range) => [
      ['thermo', 'HPPH', '--temperatures', range],
      /FROM:TO:COUNT/,
    ]),
    [['fold', 'HPPH', '--target', 'best'], /or optimal/],
  ]) {
    const { code, stderr } = await firefold(args);
    t.is(code, 2);
    t.regex(stderr, message);
  }
});
