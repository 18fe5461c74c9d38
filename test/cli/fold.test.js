import { truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { score } from '../../dist/library/index.js';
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

const QUICK = ['--seed', 1, '--population', 2, '--max-intervals', 3];

test.serial(
  '--json gives one line with the promised fields, and a fold that is real',
  async (t) => {
    const stdout = await succeeds(
      start(['fold', '--benchmark', 'HP1', '--lattice', 'fcc', '--json']),
    );
    const line = JSON.parse(stdout);
    t.is(stdout.trim().split('\n').length, 1);
    t.like(line, {
      id: 'HP1-fcc',
      lattice: 'fcc',
      energyModel: 'hp',
      algorithm: 'swarm',
      energy: -69,
      stopReason: 'target',
    });
    for (const field of ['seed', 'population', 'intervals', 'evaluations', 'seconds']) {
      t.true(line[field] > 0, field);
    }
    t.like(score(line.sequence, line.moves, { lattice: 'fcc' }), {
      energy: -69,
      coordinates: line.coordinates,
    });
    t.is(
      line.coordinates[1].reduce((sum, value) => sum + value * value, 0),
      2,
    );
  },
);

for (const [name, flags] of Object.entries({
  'swarm with threading': ['--benchmark', '3D88', '--population', 7, '--max-intervals', 12],
  'swarm with a matrix': ['--benchmark', '1ENH', '--population', 7, '--max-intervals', 12],
  firefly: ['--benchmark', 'MJ1', '--algorithm', 'firefly', '--max-intervals', 300],
  'firefly with intervals long enough for threads': [
    '--benchmark',
    'MJ1',
    '--algorithm',
    'firefly',
    '--interval',
    1000,
    '--max-intervals',
    30,
  ],
})) {
  test.serial(`the fold is the same on 1, 2 and 5 threads: ${name}`, async (t) => {
    const runs = await Promise.all(
      [1, 2, 5].map((threads) => result(['fold', ...flags, '--seed', 4, '--threads', threads])),
    );
    t.deepEqual(runs.slice(1).map(essence), [essence(runs[0]), essence(runs[0])]);
  });
}

test.serial('the printed command replays a run that a time limit ended', async (t) => {
  const firefly = [
    '--algorithm',
    'firefly',
    '--cooling',
    0.99,
    '--follow',
    'closer',
    '--no-stop-when-frozen',
    '--interval',
    9,
  ];
  for (const flags of [
    ['--energy', 'hp', '--hydrophobic', 'AVILM', '--top', 3, '--without', 'regrowth'],
    [...firefly, '--start', 'F'.repeat(19)],
  ]) {
    const first = await result(['fold', 'MQIFVKTLTGKTITLEVEPS', '--time', '200ms', ...flags]);
    t.is(first.stopReason, 'time');
    t.like(await result([...first.replay.split(' ').slice(1), '--threads', 1]), {
      ...essence(first),
      folds: first.folds,
    });
  }
});

test.serial('the defaults are chosen by the sequence, and said', async (t) => {
  const { stdout, stderr } = await firefold(['fold', '-', '--target=0'], {
    input: '>a\nHPPH\n>b\nMQIF\n',
  });
  t.regex(stderr, /swarm, seed \d+, .* 10.0 s \(the default/);
  t.regex(
    stdout,
    /a: 4 residues, cubic lattice, hp energy.*b: 4 residues, cubic lattice, mj energy/s,
  );
});

test.serial('a limit on evaluations ends a run, and a square fold is drawn', async (t) => {
  const stdout = await succeeds(
    start(['fold', 'HPPH', '--lattice', 'square', '--max-evaluations', '1e3']),
  );
  t.regex(stdout, /limit on evaluations/);
  t.regex(stdout, / {2}\w───\w\n {2}│ {3}│\n| {2}\w {3}\w\n|\n {2}│\n|\n {6}│\n/);
});

test.serial('Ctrl-C prints the best fold so far', async (t) => {
  const run = start(['fold', '--benchmark', '3on7', '--time', '5m', '--threads', 1, '--json']);
  await eventually(() => /best -\d+, .* evaluations\/s, .* left\n/.test(run.stderr));
  const { code, stdout, stderr } = await run.signal('SIGINT');
  const [line] = jsonLines(stdout);
  t.is(code, 0);
  t.is(line.stopReason, 'interrupted');
  t.true(
    line.energy < 0 && score(line.sequence, line.moves, { lattice: 'fcc' }).energy === line.energy,
  );
  t.false(stderr.includes('\x1b'));
});

(process.platform === 'linux' ? test.serial : test.serial.skip)(
  'a terminal gets a live line',
  async (t) => {
    const command = `"${process.execPath}" "${BIN}" fold --benchmark 3on7 --time 1s --threads 1`;
    const screen = await succeeds(
      startProgram('script', ['-qec', command, '/dev/null'], { env: { TERM: 'xterm' } }),
    );
    t.true(screen.split('\r\x1b[K3on7: ').length > 2);
  },
);

test.serial("a user's matrix gives what the same built-in model does", async (t) => {
  const file = path.join(scratch(t), "my matrix's.csv");
  writeFileSync(file, ';H;P\nH;−2,0\nP;−1;−1\n');
  const [own, builtIn] = await Promise.all(
    [file, 'hp211'].map((energy) => result(['fold', '(HHP)8', '--energy', energy, ...QUICK])),
  );
  t.deepEqual(essence(own), essence(builtIn));
  t.deepEqual(own.matrix, {
    alphabet: 'HP',
    rows: [
      [-2, -1],
      [-1, -1],
    ],
  });
  const replayed = await succeeds(
    startProgram('sh', [
      '-c',
      `${own.replay.replace('firefold', `"${process.execPath}" "${BIN}"`)} --json`,
    ]),
  );
  t.deepEqual(essence(JSON.parse(replayed)), essence(own));
});

test.serial(
  'substitutes give the result of the clean sequence, and oddities a warning',
  async (t) => {
    const substituted = await result([
      'fold',
      'MQXF-VKBLT',
      '--substitute',
      'X=A,B=N,-=',
      ...QUICK,
    ]);
    t.deepEqual(essence(substituted), essence(await result(['fold', 'MQAFVKNLT', ...QUICK])));
    t.regex(
      (await firefold(['fold', 'ATGCAGATCTTC', ...QUICK])).stderr,
      /warning: .*looks like DNA/,
    );
    t.regex(
      (await firefold(['fold', 'HPHPPHHAHPPH', ...QUICK])).stderr,
      /warning: .*residue 8 is "A"/,
    );
  },
);

test.serial('what would be ignored or is probably not meant gets a warning', async (t) => {
  for (const [args, warning] of [
    [['HPPH', '--target', 5], /did you mean -5/],
    [['HP1'], /write --benchmark HP1/],
    [['HPPH', '--energy', 'mj'], /H as histidine and P as proline/],
    [['MQIF', '--hydrophobic', 'MIF'], /add --energy hp/],
    [['HPPH', '--cooling', 0.5], /--cooling has no effect without --algorithm firefly/],
    [['HPPH', '--token', 'x'], /--token has no effect without --coordinator/],
  ]) {
    t.regex((await firefold(['fold', ...args, ...QUICK])).stderr, warning);
  }
  t.notRegex(
    (await firefold(['fold', 'HHPPHHPPHN', '--energy', 'hpnx', ...QUICK])).stderr,
    /warning/,
  );
});

test.serial('--start begins from a fold, and never ends above it', async (t) => {
  const best = await result(['fold', '--benchmark', 'F90_1']);
  const fromBest = await result(
    ['fold', best.sequence, '--start', '-', '--interval', 10, ...QUICK],
    { input: JSON.stringify(best) },
  );
  t.like(fromBest, { energy: -168, lattice: 'fcc' });
});

test.serial('bad input gets one line that names the cause, and exit code 2', async (t) => {
  const directory = scratch(t);
  const file = (name, content) => (
    writeFileSync(path.join(directory, name), content),
    path.join(directory, name)
  );
  truncateSync(file('huge.fasta', ''), 2 ** 30);
  const cases = [
    [['fold', 'MQIFXVK'], /residue 5 is "X", which the "mj" energy model lacks; .*--substitute X=/],
    [
      ['fold', file('two.fa', '>good\nHPPH\n>bad\nMQ-IF\n')],
      /record 2 \("bad"\): residue 3 is "-", a gap/,
    ],
    [['fold', file('empty.fa', '>a\n>b\nHP\n')], /record 1 \("a"\): the sequence is empty/],
    [['fold', ''], /empty/],
    [['fold', 'H'], /1 residue; Firefold folds 2 to 5,000/],
    [['fold', 'H5001'], /more than 5,000/],
    [['fold', path.join(directory, 'huge.fasta')], /more than 128 MiB/],
    [['fold', 'missing.fasta'], /no such file/],
    [['fold', directory], /is a directory/],
    [['fold'], /give one of/],
    [['fold', '--benchmark', 'HP1-cubc'], /did you mean HP1-cubic/],
    [['fold', 'HPPH', '--energy', 'jm'], /no model and no file/],
    [['fold', 'HPPH', '--energy', file('ragged.tsv', 'H P\nH -1 0 0\nP 0 0')], /ragged/],
    [['fold', 'HPPH', '--populaton', 4], /Did you mean --population/],
    [['fold', 'HPPH', '--tokn=secret'], /unknown option '--tokn'/],
    [['fold', 'HPPH', '--population', 'abc'], /--population must be a whole number/],
    [['fold', 'H5000', '--population', 4096], /allow a population of 409/],
    [['fold', 'HPPH', '--config', file('c.json', '{"latice": "fcc"}')], /did you mean "lattice"/],
    [['fold', 'HPPH', '--detach'], /needs a cluster/],
    [['fold', 'HPPH', '--start', 'FBF'], /starting fold: the fold overlaps/],
    [['score', 'HPPHH', '--moves', 'FRBL'], /overlaps itself/],
    [['score', 'HPPH'], /one sequence and one fold/],
    [['resume', directory], /holds no checkpoint/],
    [['bench', 'fcc-lnog'], /did you mean fcc-long/],
    [['flod'], /Did you mean fold/],
  ];
  for (const [args, message] of cases) {
    const { code, stdout, stderr } = await firefold(args);
    t.deepEqual([code, stdout, stderr.split('\n').length], [2, '', 2], stderr);
    t.regex(stderr, message);
  }
});

test.serial('bench gives the same figures as text, Markdown, CSV and JSON', async (t) => {
  const bench = [
    'bench',
    'HP1-cubic',
    '1YPA',
    '--runs',
    2,
    '--population',
    2,
    '--max-intervals',
    25,
  ];
  const [hp1, ypa] = await results(bench);
  t.like(hp1, {
    reference: -32,
    bestEnergy: -32,
    hits: 2,
    paper: { table: 4, meanEnergy: -29.8, speedUp: 0.4 },
  });
  t.like(ypa, { reference: null, hits: null, paper: null });
  t.is(hp1.speedUp, 7.43e6 / ((hp1.evaluations.least + hp1.evaluations.most) / 2));
  const printed = (format) => succeeds(start([...bench, '--format', format]));
  t.regex(
    await printed('text'),
    new RegExp(`HP1-cubic +-32 +-32 +-32.00 +2/2 .* ${hp1.speedUp.toFixed(1)} +-32 +-29.8 +11.28`),
  );
  t.regex(await printed('markdown'), new RegExp(`\\| 1YPA +\\| +– \\| +${ypa.bestEnergy} \\|`));
  t.regex(
    await printed('csv'),
    new RegExp(`^id,reference,.*\nHP1-cubic,-32,-32,-32,2,${hp1.evaluations.least},`),
  );
  const paper = await results([
    'bench',
    'paper',
    '--slow-schedule',
    '--runs',
    1,
    '--max-evaluations',
    1,
  ]);
  t.deepEqual(
    [paper.length, paper[0].algorithm, [...new Set(paper.map((row) => row.paper.table))]],
    [30, 'firefly', [4, 5, 6, 7]],
  );
});
