// What a newcomer tries first.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { COMMANDS } from '../../dist/cli/command-table.js';
import { fold, score } from '../../dist/library/index.js';
import { duration } from '../../dist/shared/plumbing/config/parsers.js';
import { lateGainsChart } from '../../dist/shared/plumbing/page/figures/charts.js';
import { firefold, jsonLines, results, scratch } from '../support/processes.js';

const QUICK = ['--max-intervals', 1, '--threads', 1];

test('a duration may have several parts, and its units several spellings', (t) => {
  const seconds = {
    '1h30m': 5400,
    '5sec': 5,
    '2 hours': 7200,
    '1d 1s': 86_401,
    '250ms': 0.25,
    90: 90,
  };
  for (const [text, value] of Object.entries(seconds)) t.is(duration.parse(text), value);
  for (const text of ['1h30', '30m1h', '1m1m', '5 weeks', 'h', '0s', '-1s', '1h-1m']) {
    t.is(duration.parse(text), undefined, text);
  }
});

test('every fold of --top has its coordinates', async (t) => {
  const { folds } = await fold('HPHPPHHPH', { top: 3, maxIntervals: 2, threads: 1 });
  t.is(folds.length, 3);
  for (const { moves, coordinates } of folds) {
    t.deepEqual(coordinates, score('HPHPPHHPH', moves).coordinates);
  }
});

test.serial(
  '--out with the ending of a file gives that file or a refusal, and never a folder',
  async (t) => {
    const cwd = scratch(t);
    const run = (out, input = '>a\nHPPH\n') =>
      firefold(['fold', '-', ...QUICK, '--out', out], { cwd, input });
    const two = '>a\nHPPH\n>b\nHPPHH\n';
    for (const [out, input, content] of [
      ['a.svg', undefined, /^<svg xmlns/],
      ['a.csv', two, /^record,id.*\n1,a,.*\n2,b,.*\n$/],
    ]) {
      t.like(await run(out, input), { code: 0 });
      t.regex(readFileSync(path.join(cwd, out), 'utf8'), content);
    }
    t.regex((await run('a.svg')).stderr, /holds earlier results/);
    for (const [out, input, message] of [
      ['b.png', undefined, /name a \.svg file/],
      ['b.svg', two, /for several records/],
    ]) {
      const { code, stderr } = await run(out, input);
      t.true(code === 2 && message.test(stderr) && !existsSync(path.join(cwd, out)), stderr);
    }
  },
);

test.serial('a bare word is folded with a warning, unless it is H and P', async (t) => {
  t.regex(
    (await firefold(['fold', 'data', ...QUICK], { cwd: scratch(t) })).stderr,
    /no file "data"/,
  );
  t.notRegex((await firefold(['fold', 'hpph', ...QUICK])).stderr, /warning/);
});

test.serial('score takes a table, JSON lines, or several sequences or folds', async (t) => {
  const cwd = scratch(t);
  const files = {
    'table.csv': 'name,sequence,moves\na,HPPH,FRB\nb,HPPH,FFF\n',
    'lines.jsonl': '{"sequence":"HPPH","moves":"FRB"}\n{"sequence":"HPPH","moves":"FFF"}\n',
    'two.fasta': '>a\nHPPH\n>b\nHPPP\n',
    'folds.txt': 'FRB\nFFF\n',
    'bad.csv': 'sequence,moves\nHPPH,FRB\nHPPH,FBF\n',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(cwd, name), text);
  for (const words of [
    ['table.csv'],
    ['lines.jsonl'],
    ['two.fasta', 'FRB'],
    ['HPPH', 'folds.txt'],
    ['two.fasta', 'folds.txt'],
  ]) {
    t.like(
      await results(['score', ...words], { cwd }),
      [{ energy: -1 }, { energy: 0 }],
      `${words}`,
    );
  }
  await firefold(['score', 'table.csv', '--out', 'scores.jsonl'], { cwd });
  t.like(jsonLines(readFileSync(path.join(cwd, 'scores.jsonl'), 'utf8')), [
    { id: 'a' },
    { id: 'b' },
  ]);
  t.like(await firefold(['score', 'bad.csv'], { cwd }), { code: 2, stdout: '' });
  t.regex((await firefold(['score', 'bad.csv'], { cwd })).stderr, /row 2/);
});

test.serial(
  "a command's help opens with examples, and speaks of no other command's use of a flag",
  async (t) => {
    for (const { usage } of COMMANDS.slice(0, 7)) {
      const [name] = usage.split(' ');
      const [, , examples, ...groups] = (await firefold([name, '--help'])).stdout.split('\n\n');
      t.regex(examples, new RegExp(`^Examples:\\n  firefold ${name} `));
      t.true(groups.length > 2);
      t.notRegex(
        groups.join().replace(/\s+/g, ' '),
        /for (?:bench|design|thermo|stability)|(?:exact|thermo|design):/,
        name,
      );
    }
  },
);

test('the late gains of a run get a chart of their own, if there are any', (t) => {
  const traceOf = (...pairs) => pairs.map(([seconds, energy]) => ({ seconds, energy }));
  t.is(lateGainsChart(traceOf([0.1, -10], [0.5, -900], [10, -900])), undefined);
  const { parts } = lateGainsChart(traceOf([0.1, -10], [0.5, -900], [7, -903], [10, -903]));
  const ticks = parts.filter(({ tag }) => tag === 'text').map(({ children }) => children[0]);
  t.deepEqual(
    ticks.filter((text) => text.startsWith('−')),
    ['−903', '−902', '−901', '−900'],
  );
});

test.serial(
  'a file that would lose folds of --top is refused, and too long a chain is told where it fits',
  async (t) => {
    const top = await firefold(['exact', 'HPPHH', '--top', 3, '--out', 'top.xyz'], {
      cwd: scratch(t),
    });
    t.regex(top.stderr, /with --top, since it holds one fold; name a folder, or a \.json/);
    t.regex(
      (await firefold(['stability', 'MLEKFVDAIRWGCYSLTE'])).stderr,
      /use --lattice square, .*--box 3x3x2,/,
    );
  },
);
