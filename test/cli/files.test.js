import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { foldersFor } from '../../dist/cli/output/result-files.js';
import { fromCsvLine, toCsv } from '../../dist/shared/plumbing/formats/csv.js';
import { firefold, result, scratch, start, succeeds } from '../support/processes.js';

const QUICK = ['--seed', 1, '--population', 2, '--max-intervals', 4];
const PROTEIN = 'MQIFVKTLTGKTITLEVEPSHHPP';
const own = (directory) =>
  readdirSync(directory)
    .filter((name) => name !== 'checkpoints')
    .sort();

test.serial('--out writes every format, and overwrites nothing unasked', async (t) => {
  const out = path.join(scratch(t), 'new/results');
  const first = await result(['fold', PROTEIN, ...QUICK, '--top', 2, '--out', out]);
  const folds = (stem) => ['cif', 'moves', 'pdb', 'xyz'].map((ending) => `${stem}.${ending}`);
  const rest = ['report.html', 'result.json', 'trace.csv'];
  t.deepEqual(own(out), [...folds('fold-2'), ...folds('fold'), ...rest]);
  t.like(JSON.parse(readFileSync(path.join(out, 'result.json'))), { ...first, formatVersion: 1 });
  t.regex(
    readFileSync(path.join(out, 'trace.csv'), 'utf8'),
    new RegExp(
      `^seconds,intervals,evaluations,energy\n.*,4,${first.evaluations},${first.energy}\n$`,
      's',
    ),
  );
  t.like(await result(['score', path.join(out, 'fold-2.pdb')]), first.folds[1]);

  for (const args of [
    ['fold', 'HPPH', '--out', out],
    ['score', 'HPPH', 'FRB', '--out', out],
    ['score', 'HPPH', 'FRB', '--out', path.join(out, 'fold.pdb')],
  ]) {
    const { code, stderr } = await firefold(args);
    t.is(code, 2);
    t.regex(stderr, /holds earlier results; .*--force/);
  }
  t.like(await result(['score', path.join(out, 'fold.pdb')]), { moves: first.moves });
  await result(['fold', 'HPPH', ...QUICK, '--out', out, '--force']);
  t.deepEqual(own(out), [...folds('fold'), ...rest]);
  writeFileSync(path.join(out, 'fold-7.pdb'), 'a copy of my own');
  t.is((await result(['resume', out])).sequence, 'HPPH');
  t.true(own(out).includes('fold-7.pdb'));
});

for (const [name, flags, endings] of [
  ['HP on the square lattice', ['(HHP)6', '--lattice', 'square'], ['prospr']],
  ['HPNX', ['HPNXHHNPXH', '--energy', 'hpnx'], ['prospr']],
  ['a matrix on FCC', [PROTEIN, '--lattice', 'fcc', '--energy', 'berrera'], []],
  ['amino acids as H and P', [PROTEIN, '--energy', 'hp', '--hydrophobic', 'MIFVL'], []],
]) {
  test.serial(`every format that score reads gives the same fold back: ${name}`, async (t) => {
    const directory = scratch(t);
    const { sequence, lattice, energyModel, energy, moves } = await result([
      'fold',
      ...flags,
      ...QUICK,
      '--out',
      directory,
    ]);
    let file = path.join(directory, 'result.json');
    for (const ending of ['pdb', 'xyz', 'json', 'moves', ...endings]) {
      const converted = path.join(directory, `converted.${ending}`);
      const context = file.endsWith('.moves') ? flags : [];
      t.like(await result(['score', ...context, file, '--out', converted]), {
        sequence,
        lattice,
        energyModel,
        energy,
        moves,
      });
      file = converted;
    }
    t.like(await result(['score', ...flags, '--moves', file]), { energy, moves });
  });
}

test.serial(
  "a fold under a user's matrix carries it in JSON, and asks for it otherwise",
  async (t) => {
    const directory = scratch(t);
    const matrix = path.join(directory, 'm.txt');
    writeFileSync(matrix, 'BZ\n-1.5 0\n0 +2\n');
    await result(['score', 'BZZB', '[1, 2, -1]', '--energy', matrix, '--out', directory]);
    t.is((await result(['score', path.join(directory, 'result.json')])).energy, -1.5);
    t.regex(
      (await firefold(['score', path.join(directory, 'fold.pdb')])).stderr,
      /give it with --energy/,
    );
    t.is(
      (await result(['score', path.join(directory, 'fold.pdb'), '--energy', matrix])).energy,
      -1.5,
    );
  },
);

test.serial("a stretched chain of 5,000 fits the PDB's columns", async (t) => {
  const file = path.join(scratch(t), 'long.pdb');
  await result(['score', 'H5000', 'B'.repeat(4999), '--out', file]);
  t.is((await result(['score', file])).moves, 'B'.repeat(4999));
});

test.serial('a header stays text in the terminal, the files and their names', async (t) => {
  const directory = scratch(t);
  const headers = [
    '../../escape',
    '<script>alert(1)</script>',
    '=1+1',
    '\x1b[31mred\x9b2J\x07 \u202egnp',
    'twin',
    'twin',
    'TWIN',
    'checkpoints',
  ];
  const input = headers.map((header) => `>${header}\nHPPH\n`).join('');
  const out = path.join(directory, 'a/b');
  const run = start(['fold', '-', ...QUICK, '--out', out], { input });
  await succeeds(run);
  t.deepEqual(readdirSync(directory), ['a']);
  t.deepEqual(own(out), [
    '1_1',
    '31mred_2J',
    'TWIN-3',
    '_checkpoints',
    'escape',
    'index.html',
    'results.jsonl',
    'script_alert_1_script',
    'summary.csv',
    'twin',
    'twin-2',
  ]);
  const written = readdirSync(out, { recursive: true })
    .filter((name) => /\.\w+$/.test(name))
    .map((name) => path.join(out, name));
  const texts = [
    run.stdout,
    run.stderr,
    await succeeds(start(['resume', out, '--json'])),
    ...written.map((file) => readFileSync(file, 'utf8')),
  ];
  for (const character of ['\x1b', '\x9b', '\x07', '\u202e']) {
    t.false(texts.some((text) => text.includes(character)));
  }
  t.false(
    readFileSync(path.join(out, 'script_alert_1_script/report.html'), 'utf8').includes(
      '<script>alert',
    ),
  );
  t.is(JSON.parse(readFileSync(path.join(out, 'escape/result.json'))).id, '../../escape');
});

test('CSV cannot start a formula, and folders cannot collide', (t) => {
  t.is(toCsv([['x;=1+1;y']]), `"x;'=1+1;y"\n`);
  t.is(toCsv([['=1+1', '-2+3', -2, 'a,"b"', '@x\n']]), `'=1+1,'-2+3,-2,"a,""b""",'@x\\u000a\n`);
  t.deepEqual(foldersFor(['a', 'a', 'a-2', '..', '', 'NUL.txt', 'lock.1', 'Index.html', 'A']), [
    'a',
    'a-2',
    'a-2-2',
    'sequence',
    'sequence-2',
    '_NUL.txt',
    '_lock.1',
    '_Index.html',
    'A-3',
  ]);
});

test('any printable cells come back from CSV as they went in', (t) => {
  const cell = fc.string({ unit: fc.constantFrom(...`a1 ,;"'=+-@é`), maxLength: 6 });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1, maxLength: 5 }), (cells) => {
      t.deepEqual(fromCsvLine(toCsv([cells]).slice(0, -1)), cells);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
