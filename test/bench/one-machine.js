import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { jsonLines, result, start, succeeds } from '../support/processes.js';
import { intervalsOf, randomSequence, randomStream, specOf } from '../support/science.js';
import { pullRate } from './against-baseline.js';
import { inTurn, median, memoryMb, printTable, seeds } from './measure.js';

export const rateOf = ({ evaluations, seconds }) => evaluations / seconds / 1e6;

/** Two separate processes show how much of a second core the machine itself can give. */
export async function threads() {
  const rows = await inTurn(['3D136', '3NBM'], async (id) => {
    const rounds = await inTurn(seeds(5), async (seed) => {
      const rate = async (count) =>
        rateOf(
          await result([
            'fold',
            '--benchmark',
            id,
            '--seed',
            seed,
            '--threads',
            count,
            '--time',
            4,
          ]),
        );
      const [one, two] = [await rate(1), await rate(2)];
      const [left, right] = await Promise.all([rate(1), rate(1)]);
      return [one, two, two / one, (left + right) / one];
    });
    return [id, ...rounds[0].map((_, column) => median(rounds.map((round) => round[column])))];
  });
  printTable(
    'Evaluations, millions a second',
    ['Instance', 'One thread', 'Two threads', 'Ratio', 'Ratio of two processes'],
    rows,
  );
}

async function withPeakMemory(args) {
  const run = start([...args, '--json']);
  let peakMb = 0;
  // A process that has ended reads as 0.
  const watcher = setInterval(
    () => (peakMb = Math.max(peakMb, memoryMb(run.child.pid, 'VmHWM'))),
    50,
  );
  const [line] = jsonLines(await succeeds(run).finally(() => clearInterval(watcher)));
  return { ...line, peakMb };
}

export async function footprint() {
  const command = ['fold', '--benchmark', 'MJ1', '--threads', 2];
  const times = await inTurn(seeds(9), async () => {
    const before = performance.now();
    await result([...command, '--max-intervals', 1]);
    return (performance.now() - before) / 1000;
  });
  const { peakMb } = await withPeakMemory([...command, '--time', 5]);
  const rows = [
    ['Seconds from start, through one interval, to exit', median(times)],
    ['Peak resident MB over 5 s', Math.round(peakMb)],
  ];
  printTable('A 48-mer on two threads', ['Measure', 'Value'], rows);
}

export async function lengths() {
  const cases = [
    ['cubic', 'hp', 'HP', 0.33],
    ['fcc', 'berrera', AMINO_ACIDS, 1],
  ].flatMap((model) => [48, 480, 4800].map((length) => [...model, length]));
  const rows = await inTurn(cases, async ([lattice, energy, letters, temperature, length]) => {
    const sequence = randomSequence(randomStream(length), letters, length);
    const run = await withPeakMemory([
      'fold',
      sequence,
      '--lattice',
      lattice,
      '--energy',
      energy,
      '--threads',
      2,
      '--time',
      2,
    ]);
    const members = [
      ...intervalsOf(specOf({ sequence, lattice, energy, limits: { intervals: 8 } })),
    ].flatMap(({ progress }) => progress.members);
    const bytes = Math.max(
      ...members.map(({ conformation, memory }) => conformation.length + memory.length),
    );
    const pullNs = 1e9 / pullRate({ sequence, lattice, energyModel: energy }, temperature, 1);
    return [
      `${lattice} ${energy}`,
      length,
      Math.round(pullNs),
      Math.round(2000 / rateOf(run)),
      bytes,
      Math.round(run.peakMb),
    ];
  });
  printTable(
    'By length',
    [
      'Model',
      'Residues',
      'ns a pull move',
      'ns a swarm evaluation',
      'Bytes a member',
      'Peak MB, two threads',
    ],
    rows,
  );
}
