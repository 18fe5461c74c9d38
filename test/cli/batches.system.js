import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { score } from '../../dist/library/index.js';
import { fromCsvLine } from '../../dist/shared/plumbing/formats/csv.js';
import { BROKEN_KERNEL, fastaOf, namesOf } from '../support/batches.js';
import { journalOf } from '../support/fixtures.js';
import {
  essence,
  eventually,
  firefold,
  jsonLines,
  result,
  results,
  scratch,
  start,
} from '../support/processes.js';

const QUICK = ['--seed', 1, '--population', 2, '--interval', 3000, '--max-intervals', 2];
const listing = (...folder) => readdirSync(path.join(...folder)).sort();
const read = (...file) => readFileSync(path.join(...file), 'utf8');

function summaryIn(out) {
  const [columns, ...rows] = read(out, 'summary.csv').trimEnd().split('\n').map(fromCsvLine);
  return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [columns[at], cell])));
}

test.serial(
  'over 1,000 records come in order, as each would alone, into a summary and JSON lines',
  async (t) => {
    const out = scratch(t);
    const printed = await results(['fold', '-', ...QUICK, '--threads', 3, '--out', out], {
      input: fastaOf(1001),
    });
    t.deepEqual(
      printed.map(({ id }) => id),
      namesOf(1001),
    );
    t.deepEqual(listing(out), ['checkpoints', 'index.html', 'results.jsonl', 'summary.csv']);
    t.deepEqual(jsonLines(read(out, 'results.jsonl')), printed);
    t.like(
      summaryIn(out),
      printed.map(({ id, energy, moves }, at) => ({
        record: `${at + 1}`,
        id,
        energy: `${energy}`,
        moves,
      })),
    );
    for (const one of [printed[0], printed[1000]]) {
      t.deepEqual(essence(one), essence(await result(['fold', one.sequence, ...QUICK])));
    }
  },
);

test.serial('a batch that is killed resumes with every record answered once', async (t) => {
  const out = scratch(t);
  const command = ['fold', '-', ...QUICK, '--interval', 30_000, '--threads', 2];
  const input = fastaOf(500);
  const run = start([...command, '--json', '--out', out, '--files', 'jsonl'], { input });
  await eventually(() => jsonLines(run.stdout).length > 0);
  const before = jsonLines((await run.signal('SIGKILL')).stdout);
  t.true(before.length < 500);
  const resumed = await results(['resume', out]);
  t.deepEqual(resumed.slice(0, before.length), before);
  t.deepEqual(resumed.map(essence), (await results(command, { input })).map(essence));
  t.deepEqual(jsonLines(read(out, 'results.jsonl')), resumed);
  t.deepEqual(
    summaryIn(out).map(({ id }) => id),
    namesOf(500),
  );
});

test.serial(
  'Ctrl-C gives the records that were begun, and a new limit holds for the rest',
  async (t) => {
    const out = scratch(t);
    const run = start(['fold', '-', '--time', '1h', '--threads', 2, '--json', '--out', out], {
      input: fastaOf(4),
    });
    await eventually(() => /0 of 4 records, .* r1: best/.test(run.stderr));
    const { code, stdout } = await run.signal('SIGINT');
    t.is(code, 0);
    t.deepEqual(
      jsonLines(stdout).map(({ id, stopReason }) => [id, stopReason]),
      [
        ['r1', 'interrupted'],
        ['r2', 'interrupted'],
      ],
    );

    const second = start(['resume', out, '--max-intervals', 1e6, '--threads', 1]);
    await eventually(() => second.stderr.includes('0 of 4 records'));
    await second.signal('SIGKILL');
    const lastLines = new Map(
      [...journalOf(out).matchAll(/ part (\w+) .*"limits":(\{.*?\})/g)].map(([, id, limits]) => [
        id,
        limits,
      ]),
    );
    t.deepEqual([...lastLines.values()], Array(4).fill('{"intervals":1000000}'));
  },
);

test.serial(
  '--files chooses what is written, and --force leaves nothing of the earlier run',
  async (t) => {
    const out = scratch(t);
    const fold = (input, ...flags) =>
      firefold(['fold', '-', ...QUICK, '--out', out, ...flags], { input });
    await fold(fastaOf(3), '--files', 'pdb,jsonl');
    t.deepEqual(listing(out), [
      'checkpoints',
      'index.html',
      'r1',
      'r2',
      'r3',
      'results.jsonl',
      'summary.csv',
    ]);
    t.deepEqual(listing(out, 'r2'), ['fold.pdb']);
    writeFileSync(path.join(out, 'r3/notes.txt'), 'mine');
    mkdirSync(path.join(out, 'other'));
    writeFileSync(path.join(out, 'other/result.json'), 'of another run');
    t.is((await fold('HPPH')).code, 2);
    t.is((await fold('HP?H', '--force')).code, 2);
    t.is(summaryIn(out).length, 3);

    await fold('HPPH', '--force', '--files', 'moves');
    t.deepEqual(listing(out), ['checkpoints', 'fold.moves', 'other', 'r3']);
    t.deepEqual([listing(out, 'r3'), listing(out, 'other')], [['notes.txt'], ['result.json']]);
    t.is((await results(['resume', out])).length, 1);
    await fold(fastaOf(2), '--force', '--files', 'summary');
    t.deepEqual(listing(out), ['checkpoints', 'index.html', 'other', 'r3', 'summary.csv']);
  },
);

test.serial(
  "--force clears a directory of the first release, and resume spares a user's own summary",
  async (t) => {
    const [forced, resumed] = [scratch(t), scratch(t)];
    for (const out of [forced, resumed]) cpSync('test/fixtures/format-1', out, { recursive: true });
    await result(['fold', 'HPPH', ...QUICK, '--out', forced, '--force', '--files', 'json']);
    t.deepEqual(
      [listing(forced), listing(forced, 'checkpoints')],
      [
        ['checkpoints', 'result.json'],
        ['journal', 'output.json'],
      ],
    );
    writeFileSync(path.join(resumed, 'summary.csv'), 'mine');
    t.regex((await firefold(['resume', resumed])).stderr, /did not write summary\.csv/);
    t.is(read(resumed, 'summary.csv'), 'mine');
  },
);

test.serial(
  'a record whose search throws or ends its thread fails alone, and resume tries it again',
  async (t) => {
    const out = scratch(t);
    const input = '>a\nH12\n>throws\nH13\n>exits\nH17\n>b\nH14\n';
    const { code, stdout, stderr } = await firefold(
      ['fold', '-', ...QUICK, '--json', '--out', out],
      { input, env: BROKEN_KERNEL },
    );
    const lines = jsonLines(stdout);
    t.is(code, 1);
    t.like(lines, [
      { stopReason: 'intervals' },
      { stopReason: 'failed', failure: 'planted in the kernel', energy: 0 },
      { stopReason: 'failed', failure: 'its thread crashed: it ended' },
      { stopReason: 'intervals' },
    ]);
    t.regex(stderr, /throws: the search failed: planted in the kernel\n.*firefold: 2 jobs failed/s);
    t.notRegex(stderr, /\n +at /);
    t.deepEqual(
      (await results(['resume', out])).map(essence),
      (await results(['fold', '-', ...QUICK], { input })).map(essence),
    );
  },
);

for (const [what, flags] of Object.entries({
  'an interval of hours': ['H60', '--population', 1000, '--interval', 1e9],
  'one on a single thread': ['H60', '--population', 1, '--interval', 1e9],
  "firefly's first descent of a stretched chain": [
    'H3900',
    '--algorithm',
    'firefly',
    '--population',
    1,
    '--start',
    'F'.repeat(3899),
  ],
})) {
  test.serial(`--time ends ${what}, with a valid fold`, async (t) => {
    const line = await result(['fold', ...flags, '--time', '100ms']);
    t.like(line, {
      stopReason: 'time',
      intervals: 0,
      energy: score(line.sequence, line.moves).energy,
    });
    t.like(await result(line.replay.split(' ').slice(1)), { moves: line.moves });
  });
}

test.serial('a folder that cannot be written costs no other record its files', async (t) => {
  const out = scratch(t);
  mkdirSync(path.join(out, 'r2/result.json.tmp'), { recursive: true });
  const { code, stdout, stderr } = await firefold(['fold', '-', ...QUICK, '--json', '--out', out], {
    input: fastaOf(12),
  });
  t.deepEqual([code, jsonLines(stdout).length, summaryIn(out).length], [1, 12, 12]);
  t.regex(stderr, /firefold: cannot write to ".*r2"/);
  t.true(listing(out).includes('index.html') && listing(out, 'r12').includes('result.json'));
});
