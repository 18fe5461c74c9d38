import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import {
  BIN,
  CLEAN_ENV,
  firefold,
  result,
  results,
  scratch,
  start,
  track,
} from '../support/processes.js';
import { randomSequence, randomStream } from '../support/science.js';

const SQUARE = ['--lattice', 'square'];
const random = randomStream(6);
/** Several pieces' worth. */
const SEQUENCES = Array.from({ length: 32_000 }, () => randomSequence(random, 'DEFHIKLMW', 8));
const csvIn = (file) => parse(readFileSync(file), { columns: true });

function fileWith(t, name, content) {
  const file = path.join(scratch(t), name);
  writeFileSync(file, content);
  return file;
}

const fasta = (sequences) =>
  sequences.map((sequence, at) => `>s${at} note\r\n${sequence}\r\n`).join('');
const LAYOUTS = {
  'gzipped FASTA': [gzipSync(fasta(SEQUENCES)), (at) => `s${at}`],
  'one on each line': [`# comment\n${SEQUENCES.join('\n')}`, (at) => `sequence-${at + 1}`],
  'a table': [
    `score,name,sequence\n${SEQUENCES.map((sequence, at) => `"1.5\n",n${at},${sequence}\n`).join('')}`,
    (at) => `n${at}`,
  ],
};

for (const [layout, [content, idOf]] of Object.entries(LAYOUTS)) {
  test.serial(`a large file becomes one CSV, whole and in order: ${layout}`, async (t) => {
    const out = path.join(scratch(t), 'all.csv');
    const { code, stdout } = await firefold([
      'stability',
      fileWith(t, 'in', content),
      ...SQUARE,
      '--out',
      out,
      '--threads',
      2,
    ]);
    const rows = csvIn(out);
    t.deepEqual([code, stdout, rows.length], [0, '', SEQUENCES.length]);
    t.true(rows.every(({ id, sequence }, at) => id === idOf(at) && sequence === SEQUENCES[at]));
    t.is(
      Number(rows.at(-1).deltaG),
      (await result(['stability', SEQUENCES.at(-1), ...SQUARE])).deltaG,
    );
  });
}

test.serial(
  'a bad record far into a file is named by its place, and earlier results are kept',
  async (t) => {
    const out = path.join(scratch(t), 'all.jsonl');
    const input = `${fasta(SEQUENCES)}>odd\nHPP>H\n`;
    const { code, stderr } = await firefold(['stability', '-', ...SQUARE, '--out', out], { input });
    const kept = readFileSync(out, 'utf8').split('\n').length - 1;
    t.is(code, 2);
    t.true(kept > 20_000 && stderr.includes(`first ${kept.toLocaleString('en')} records`));
    t.regex(stderr, /standard input: line 64002 has a ">"/);
  },
);

test.serial('a small bad file writes nothing, and earlier results need --force', async (t) => {
  const out = fileWith(t, 'earlier.csv', 'kept');
  const run = (input, ...flags) =>
    firefold(['stability', '-', ...SQUARE, '--out', out, ...flags], { input });
  t.regex((await run('HPPH\nHPHP\n')).stderr, /holds earlier results/);
  t.regex((await run(`HPPH\n${'H'.repeat(30)}\n`, '--force')).stderr, /record 2 .* too many folds/);
  t.is(readFileSync(out, 'utf8'), 'kept');
  await run('>=cmd\nHPPH\n>b\nHPHP\n', '--force', '--mutants');
  t.like(csvIn(out), [{ id: "'=cmd", position: '1', from: 'H', to: 'P' }]);
});

test.serial(
  'one sequence gets a folder, whose result gives its fold and model to other commands',
  async (t) => {
    const out = scratch(t);
    const found = await result([
      'stability',
      'WCKCIDNGKT',
      ...SQUARE,
      '--energy',
      'mj85a',
      '--mutants',
      '--out',
      out,
    ]);
    // The example of harmslab/latticeproteins.
    t.like(found, { energy: -15.46, degeneracy: '1' });
    t.is(found.lnZ.toFixed(8), '17.50345052');
    t.is(csvIn(path.join(out, 'mutants.csv')).length, 190);
    t.true(existsSync(path.join(out, 'report.html')));
    for (const file of ['result.json', 'fold.pdb']) {
      t.like(await result(['stability', '--moves', path.join(out, file)]), {
        deltaG: found.deltaG,
      });
    }
    const designed = path.join(out, 'designed');
    t.like(
      await result([
        'design',
        path.join(out, 'result.json'),
        '--max-intervals',
        2,
        '--out',
        designed,
      ]),
      { moves: found.moves, lattice: 'square', energyModel: 'mj85a' },
    );
    t.true(readdirSync(designed).includes('designs.csv'));
  },
);

test.serial('--among reads the folds of a result, and a table of them', async (t) => {
  const top = await result(['exact', 'HPHPPHHPH', ...SQUARE, '--top', 7]);
  const table = `energy\tmoves\n${top.folds.map(({ energy, moves }) => `${energy}\t${moves}\n`).join('')}`;
  for (const content of [
    JSON.stringify(top),
    table,
    top.folds.map((fold) => `${JSON.stringify({ ...fold, lattice: 'square' })}\n`).join(''),
  ]) {
    const among = fileWith(t, 'folds', content);
    t.like(await results(['stability', 'HPHPPHHPH', ...SQUARE, '--among', among]), [
      { competingFolds: 7, energy: top.energy },
    ]);
  }
});

test.serial(
  '--out never takes the input, an ending that it cannot write, or a folder of other results',
  async (t) => {
    const input = fileWith(t, 'in.csv', 'sequence\nHPPH\nHPHP\n');
    const folder = scratch(t);
    const run = (out, ...flags) => firefold(['stability', input, '--out', out, ...flags]);
    t.regex((await run(input, '--force')).stderr, /would overwrite the input/);
    t.regex((await run(path.join(folder, 'all.tsv'))).stderr, /cannot be a .tsv file/);
    await result(['stability', 'HPPH', '--mutants', '--out', folder]);
    t.regex((await run(folder)).stderr, /holds earlier results/);
    await run(folder, '--force');
    t.deepEqual(readdirSync(folder).sort(), ['results.jsonl', 'summary.csv']);
  },
);

test("a table's own folds are not dropped without a word", async (t) => {
  const stderrOf = async (table, ...flags) =>
    (await firefold(['stability', fileWith(t, 'in.csv', table), ...SQUARE, ...flags])).stderr;
  const withFolds = 'id,sequence,moves\na,WCKD,FFF\nb,FKEW,FRB\n';
  t.regex(await stderrOf(withFolds), /column of folds is not read.*--moves/);
  t.notRegex(await stderrOf(withFolds, '--moves', 'FRB'), /not read/);
  t.notRegex(await stderrOf('id,sequence\na,WCKD\nb,FKEW\n'), /not read/);
});

test('it ends when the reader of its output leaves, though the input has no end', async (t) => {
  const args = [BIN, 'stability', '-', ...SQUARE, '--format', 'csv'];
  const child = track(spawn(process.execPath, args, { env: CLEAN_ENV }));
  t.teardown(() => child.kill());
  const endless = new Readable({ read: () => endless.push('HPPHHPPH\n'.repeat(1000)) });
  endless.pipe(child.stdin).on('error', () => {});
  await once(child.stdout, 'data');
  child.stdout.destroy();
  t.deepEqual(await once(child, 'exit'), [0, null]);
});

test('the file of --out is whole, though the reader of the output has left', async (t) => {
  const out = path.join(scratch(t), 'all.csv');
  const input = fileWith(t, 'in.fasta', fasta(SEQUENCES));
  const { child, ended } = start(['stability', input, ...SQUARE, '--json', '--out', out]);
  child.stdout.once('data', () => child.stdout.destroy());
  t.like(await ended, { code: 0 });
  t.is(csvIn(out).length, SEQUENCES.length);
});

(existsSync('/dev/full') ? test : test.skip)(
  'output to a full disk is an error that says so, once',
  async (t) => {
    const full = openSync('/dev/full', 'w');
    t.teardown(() => closeSync(full));
    const input = fileWith(t, 'in.fasta', fasta(SEQUENCES));
    const { code, stderr } = await firefold(['stability', input, ...SQUARE, '--json'], {
      stdio: ['pipe', full, 'pipe'],
    });
    t.is(code, 1);
    t.regex(stderr, /^firefold: cannot write to "standard output": the disk is full[^\n]*\n$/);
  },
);
