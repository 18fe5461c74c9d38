// How near thermo comes to exact densities of states, how honest its errors are, and how far it reaches.

import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { result, ROOT } from '../support/processes.js';
import { enumerated, missesOf, runJob, sampled, shareWithinTwo } from '../support/sampling.js';
import { sequenceOf } from '../support/science.js';
import { instancesOf, inTurn, mean, printTable, seeds, unseenChain } from './measure.js';
import { buildRelease, RELEASES } from './release.js';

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
    const sure = levels.find(({ reliable = true }) => reliable);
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
      'Lowest reliable level',
      'Converged',
    ],
    rows,
  );
}

/** Seconds of one thread until a run has no doubts. `root` is a built checkout. */
async function secondsToConverge(root, chain, seed, mostSeconds) {
  const load = (file) => import(pathToFileURL(path.join(root, file)));
  const { thermo } = await load('dist/shared/science/jobs/thermo.js');
  const { kernels, specOf } = await load('test/support/science.js');
  let { spec, progress } = thermo.start(
    specOf({ ...chain, kind: 'thermo', population: 16, seed }),
    1,
  );
  const advance = thermo.lockstep.prepare(spec, kernels);
  for (let seconds = 0; seconds < mostSeconds;) {
    if (thermo.findings(spec, progress).thermo.converged) return seconds;
    const startedAt = performance.now();
    const guidance = thermo.lockstep.guidance(spec, progress);
    const outcomes = progress.members.map((member) => advance(member, guidance));
    ({ progress } = thermo.lockstep.pass(spec, progress, outcomes, 0));
    seconds += (performance.now() - startedAt) / 1000;
  }
  return `over ${mostSeconds}`;
}

export async function convergence() {
  const hp1 = { sequence: sequenceOf('HP1-cubic') };
  const unseen = (lattice, energy, length) => ({
    ...unseenChain(lattice, energy, length, 7),
    energy,
  });
  const cases = [
    ['HP1, cubic', ROOT, hp1, 60],
    [`HP1 under ${RELEASES.latest}`, buildRelease(), hp1, 120],
    ['A random cubic HP 38-mer', ROOT, unseen('cubic', 'hp', 38), 30],
    ['A random FCC 20-mer under mj', ROOT, unseen('fcc', 'mj', 20), 30],
  ];
  const rows = await inTurn(cases, async ([name, root, { sequence, lattice, energy }, most]) => [
    name,
    ...(await inTurn([11, 12, 13], (seed) =>
      secondsToConverge(root, { sequence, ...(lattice && { lattice, energy }) }, seed, most),
    )),
  ]);
  printTable(
    'Seconds of one thread until converged',
    ['Chain', 'Seed 11', 'Seed 12', 'Seed 13'],
    rows,
  );
}
