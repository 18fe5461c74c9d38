// Stability, design and boxes. With TRELLIS set to a clone of blab/trellis, and PYTHON to a Python that has
// numba, the section "stability" runs that program too.

import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { design, fold, stability } from 'firefold';
import { LATTICES } from '../../dist/shared/science/lattices/lattices.js';
import { meanderIn } from '../../dist/shared/science/model/box.js';
import {
  fromCoordinates,
  fromMoves,
  isSameShape,
  toCoordinates,
  toMoves,
} from '../../dist/shared/science/model/conformation.js';
import { BIN, result, ROOT, start, startProgram, succeeds } from '../support/processes.js';
import { randomStream } from '../support/science.js';
import {
  alternately,
  inTurn,
  instancesOf,
  median,
  memoryMb,
  printTable,
  ratioCells,
  scratchFolder,
  seeds,
  timed,
  unseenChain,
} from './measure.js';

const { TRELLIS, PYTHON = 'python3' } = process.env;
const chains = (count, length) =>
  seeds(count).map((salt) => unseenChain('cubic', 'mj', length, 1000 + salt).sequence);

/** The seconds and the peak memory of a command, from its start to its end. */
async function measured(args) {
  const handle = start(args);
  let peak = 0;
  const watch = setInterval(() => (peak = Math.max(peak, memoryMb(handle.child.pid, 'VmHWM'))), 50);
  const [stdout, seconds] = await timed(() => succeeds(handle)).finally(() => clearInterval(watch));
  return { stdout, seconds, peak: Math.round(peak) };
}

async function python(script, modules, input) {
  const env = {
    PYTHONPATH: modules,
    PYTHONDONTWRITEBYTECODE: '1',
    NUMBA_NUM_THREADS: '1',
    FIREFOLD_COMMAND: BIN,
  };
  return Number(
    await succeeds(startProgram(PYTHON, [`${ROOT}/test/bench/${script}`], { env, input })),
  );
}

export async function stabilityRate() {
  const folder = scratchFolder();
  const SQUARE = ['--lattice', 'square', '--energy', 'mj85a'];
  const CUBE = ['--box', '3x3x3', '--energy', 'mj96'];
  const files = [
    ['square 18-mers', 18, 100_000, SQUARE, 30],
    ['square 18-mers', 18, 1_000_000, SQUARE, 3],
    ['27-mers in 3x3x3', 27, 20_000, CUBE, 4],
    ['27-mers in 3x3x3', 27, 200_000, CUBE, 2],
  ];
  const rows = await inTurn(files, async ([name, length, count, flags, roundCount]) => {
    const file = path.join(folder, 'in.fasta');
    writeFileSync(
      file,
      chains(count, length)
        .map((sequence, at) => `>s${at}\n${sequence}\n`)
        .join(''),
    );
    const run = (threads) =>
      measured([
        'stability',
        file,
        ...flags,
        '--threads',
        threads,
        '--out',
        path.join(folder, 'out.csv'),
        '--force',
      ]);
    const rounds = await alternately(roundCount, [() => run(1), () => run(2)]);
    const seconds = rounds.map((round) => round.map((side) => side.seconds));
    const msEach = (1000 * median(seconds.map(([one]) => one))) / count;
    return [name, count, msEach, ...ratioCells(seconds), rounds[0][1].peak];
  });
  printTable(
    'Stability from a FASTA file to a CSV, with start and preparation',
    [
      'Chains',
      'Records',
      'ms each, one thread',
      'Two threads, times faster',
      'Single rounds',
      'Peak MB, two threads',
    ],
    rows,
  );

  const mutantsMs = async (length, model) => {
    const options = { ...model, mutants: true, threads: 1 };
    const time = async (sequence) => (await timed(() => stability(sequence, options)))[1];
    return 1000 * median(await inTurn(chains(41, length), time));
  };
  const calls = [
    [
      'All 342 mutants of a square 18-mer, warm',
      await mutantsMs(18, { lattice: 'square', energy: 'mj85a' }),
    ],
    [
      'All 513 mutants of a 27-mer in 3x3x3, warm',
      await mutantsMs(27, { box: '3x3x3', energy: 'mj96' }),
    ],
    [
      'A warm call from Python, on a 10-mer',
      1000 * (await python('python_call.py', `${ROOT}/library/python`)),
    ],
  ];
  // Its rate depends on the size of its batch, so it gets the best of several.
  for (const count of TRELLIS ? [8, 64, 512] : []) {
    const ms = 1000 * (await python('trellis_rate.py', TRELLIS, chains(count, 18).join('\n')));
    calls.push([
      `An 18-mer in trellis's fold_batch of ${count}: ${Math.round(ms / rows[0][2])} times as long`,
      ms,
    ]);
  }
  printTable('Single figures', ['Work', 'ms'], calls);
}

export async function stabilityReach() {
  const cases = [
    ...[
      ['square', 20],
      ['cubic', 14],
      ['cubic', 27, '3x3x3'],
      ['square', 36, '6x6'],
    ],
    ...Object.values(LATTICES).map(({ name, mostEnumeratedResidues }) => [
      name,
      mostEnumeratedResidues,
    ]),
  ];
  const rows = await inTurn(cases, async ([lattice, length, box]) => {
    const { stdout, seconds, peak } = await measured([
      'stability',
      chains(1, length)[0],
      '--lattice',
      lattice,
      '--json',
      ...(box ? ['--box', box] : []),
    ]);
    return [`${lattice} ${box ?? ''}`, length, JSON.parse(stdout).competingFolds, seconds, peak];
  });
  printTable(
    'The first sequence of a length',
    ['Lattice', 'Residues', 'Folds', 'Seconds', 'Peak MB'],
    rows,
  );
}

/** A random fold that fills a box. An end of the chain bonds to a neighbour, whose old bond breaks, many times over. */
export function compactFold(box, seed) {
  const { cubic } = LATTICES;
  const random = randomStream(900 + seed);
  const points = toCoordinates(cubic, meanderIn(box, cubic, box[0] * box[1] * box[2]));
  for (let move = 0; move < 20_000; move++) {
    if (random() < 0.5) points.reverse();
    const step = cubic.steps[Math.floor(6 * random())];
    const at = points.findIndex((point) =>
      point.every((value, axis) => value === points[0][axis] + step[axis]),
    );
    if (at > 1) points.unshift(...points.splice(0, at).reverse());
  }
  return toMoves(cubic, fromCoordinates(cubic, points));
}

export async function designs() {
  const cube = await inTurn(seeds(10), async (seed) => {
    const moves = compactFold([3, 3, 3], seed);
    const { foldedFraction, unique } = await design(moves, {
      box: '3x3x3',
      energy: 'mj96',
      time: 30,
      seed,
    });
    return [moves, foldedFraction.toFixed(5), unique];
  });
  printTable(
    `Designs for the cube in 30 s: the median is ${median(cube.map(([, fraction]) => Number(fraction)))}`,
    ['Target', 'Folded fraction', 'Only lowest'],
    cube,
  );

  const targets = ['mj', 'mj96'].flatMap((energy) => seeds(3).map((seed) => ({ energy, seed })));
  const long = await inTurn(targets, async ({ energy, seed }) => {
    const moves = compactFold([4, 4, 3], seed);
    const { sequence, gap } = await design(moves, { energy, time: 30, seed });
    const returns = await inTurn(seeds(3), async (fresh) => {
      const found = await fold(sequence, { energy, seed: 1000 + fresh, time: 2 });
      return isSameShape(
        LATTICES.cubic,
        ...[found.moves, moves].map((one) => fromMoves(LATTICES.cubic, one)),
      );
    });
    return [moves, energy, gap, `${returns.filter(Boolean).length}/3`];
  });
  printTable(
    'Designs for compact 48-mers in 30 s',
    ['Target', 'Energy', 'Gap', 'Returns in 2 s'],
    long,
  );
}

export async function boxes() {
  const reach = (sequence, box, target, seed, energy) =>
    timed(() =>
      result([
        'fold',
        sequence,
        '--box',
        box,
        '--energy',
        energy,
        '--target',
        target,
        '--time',
        5,
        '--seed',
        seed,
      ]),
    );
  const summary = (name, runs) => [
    name,
    `${runs.filter(([{ stopReason }]) => stopReason === 'target').length}/${runs.length}`,
    median(runs.map(([, seconds]) => seconds)),
    Math.max(...runs.map(([, seconds]) => seconds)),
  ];
  const rows = await inTurn(instancesOf('mj48'), async ({ id, sequence, reference }) =>
    summary(
      `${id} in 4x4x3`,
      await inTurn(seeds(5), (seed) => reach(sequence, '4x4x3', reference, 100 + seed, 'mj')),
    ),
  );
  for (const energy of ['mj', 'mj96']) {
    const runs = await inTurn(chains(20, 27), async (sequence) =>
      reach(
        sequence,
        '3x3x3',
        (await stability(sequence, { box: '3x3x3', energy })).energy,
        1,
        energy,
      ),
    );
    rows.push(summary(`Random 27-mers in 3x3x3, ${energy}`, runs));
  }
  printTable(
    'fold --box to the lowest energy, within 5 s',
    ['Chains', 'Reached', 'Median s', 'Longest s'],
    rows,
  );

  const full = await inTurn(['4x4x4', '6x6x6', '8x8x8', '8x8', '12x12', '20x20'], async (box) => {
    const sides = box.split('x').map(Number);
    const [sequence] = chains(
      1,
      sides.reduce((a, b) => a * b),
    );
    const options = { lattice: sides.length === 2 ? 'square' : 'cubic', box, energy: 'mj' };
    const energyIn = async (time, seed) =>
      (await fold(sequence, { ...options, time, seed })).energy;
    const short = await inTurn(seeds(3), (seed) => energyIn(3, seed));
    return [box, short.join(', '), await energyIn(30, 4)];
  });
  printTable('Random chains that fill their box', ['Box', 'In 3 s, three seeds', 'In 30 s'], full);
}
