// How near thermo comes to exact densities of states, how honest its errors are, and how far it reaches.

import { result } from '../support/processes.js';
import { enumerated, missesOf, runJob, sampled, shareWithinTwo } from '../support/sampling.js';
import { sequenceOf } from '../support/science.js';
import { instancesOf, inTurn, mean, printTable, seeds } from './measure.js';

const CHAINS = [
  ['cubic', 'HPHPHHPHPHHPPH'],
  ['square', 'HPHPHHPHPHHPPH'],
  ['square', sequenceOf('2D20')],
  ['fcc', 'HPHPHHPHPH'],
  ['bcc', 'HPHPHHPHPHH'],
  ['triangular', 'HPHPHHPHPHHPPH'],
  ['diamond', 'HPHPPHHPHPPHPHHPPH'],
];

export async function densities() {
  const rows = await inTurn(CHAINS, async ([lattice, sequence]) => {
    const command = ['thermo', sequence, '--lattice', lattice];
    const truth = await result([...command, '--exact']);
    const misses = await inTurn([1, 5], async (seconds) => {
      const { levels } = await result([...command, '--time', seconds, '--seed', 1]);
      const found = (energy) => levels.find((level) => level.energy === energy)?.lnG ?? Infinity;
      return Math.max(...truth.levels.map(({ energy, lnG }) => Math.abs(found(energy) - lnG)));
    });
    return [lattice, sequence.length, truth.seconds, ...misses];
  });
  printTable(
    'The largest miss in ln g',
    ['Lattice', 'Residues', 'Seconds of --exact', 'In 1 s', 'In 5 s'],
    rows,
  );
}

/** Steps are counted, not timed. */
export function honesty() {
  const chains = [
    { lattice: 'cubic', energy: 'hp', sequence: 'HPHPHHPHPHHPPH' },
    { lattice: 'square', energy: 'mj', sequence: 'MKVLAWCFEEKDAG' },
    { lattice: 'fcc', energy: 'berrera', sequence: 'MKVLAWCF' },
  ];
  const rows = chains.map((chain) => {
    const truth = enumerated(chain);
    const runs = seeds(50).map((seed) => sampled({ ...chain, seed, interval: 30_000 }, 50));
    const curves = runs.flatMap((run) =>
      run.curves.map(
        (point, at) =>
          Math.abs(point.heatCapacity - truth.curves[at].heatCapacity) / point.heatCapacityError,
      ),
    );
    return [
      `${chain.lattice} ${chain.energy}`,
      shareWithinTwo(runs.flatMap((run) => missesOf(run, truth))),
      shareWithinTwo(curves),
    ];
  });
  printTable(
    'Estimates within two stated errors of the truth, over 50 seeds',
    ['Model', 'ln g', 'Heat capacity'],
    rows,
  );

  const truth = enumerated(chains[0]);
  const scatterOf = (population) => {
    const runs = seeds(8).map(
      (seed) =>
        runJob({
          ...chains[0],
          kind: 'thermo',
          seed,
          population,
          interval: 30_000,
          limits: { intervals: 60 },
        }).thermo,
    );
    const rms = (of) =>
      Math.sqrt(
        mean(
          runs.flatMap(({ levels }) => levels.map((level, at) => of(level, truth.levels[at]) ** 2)),
        ),
      );
    return [rms(({ error }) => error), rms((level, exact) => level.lnG - exact.lnG)];
  };
  const [few, many] = [16, 256].map(scatterOf);
  printTable(
    'The same steps for each member, over 8 seeds',
    ['Root mean square of', '16 members', '256 members', 'Ratio'],
    ['stated errors', 'real misses'].map((name, at) => [
      name,
      few[at],
      many[at],
      many[at] / few[at],
    ]),
  );
}

export async function melting() {
  const cases = [
    ['HP1-cubic', 30],
    ['HP1-cubic', 120],
    ['2D64', 60],
    ['3D103', 60],
  ];
  const rows = await inTurn(cases, async ([id, seconds]) => {
    const [{ sequence, lattice, reference }] = instancesOf(id);
    const { levels, converged } = await result([
      'thermo',
      sequence,
      '--lattice',
      lattice,
      '--time',
      seconds,
      '--seed',
      1,
    ]);
    const sure = levels.slice(levels.findLastIndex(({ error }) => error >= 0.15) + 1).at(0);
    return [
      id,
      seconds,
      reference,
      levels[0].energy,
      `${levels[0].lnG.toFixed(2)} ± ${levels[0].error}`,
      sure?.energy ?? '–',
      converged ? 'yes' : 'no',
    ];
  });
  printTable(
    'Longer chains',
    [
      'Instance',
      'Seconds',
      'Reference',
      'Lowest level',
      'Its ln g',
      'Errors under 0.15 from',
      'Converged',
    ],
    rows,
  );
}
