// How soon this checkout reaches what the release does, on real proteins and on long chains.

import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { ROOT } from '../support/processes.js';
import { randomSequence, randomStream } from '../support/science.js';
import { energyOn, firstAtOrBelow, logSpaced, meanAt } from './by-steps.js';
import { geometricMean, instancesOf, inTurn, memoryMb, printTable, seeds } from './measure.js';
import { writePlot } from './plot.js';
import { buildRelease } from './release.js';
import { resultOf, timeCurve, twoAtATime } from './runs.js';

const LEGEND = ['First release', 'This version'];

/** Nothing was tuned on the sequences that this gives. */
export function unseenChain(lattice, energyModel, length, salt = 0) {
  const letters = energyModel === 'hp' ? 'HP' : AMINO_ACIDS;
  const random = randomStream(7_000_000 + 10 * length + 2 * salt + Number(lattice === 'fcc'));
  return { lattice, energyModel, sequence: randomSequence(random, letters, length) };
}

/** Adds `release` and `own`, the curves of three seeds, to each instance. */
async function sideBySide(instances, seconds) {
  const roots = { release: buildRelease(), own: ROOT };
  const cases = instances.map((instance) => ({ ...instance, release: [], own: [] }));
  await twoAtATime(
    seeds(3).flatMap((seed) =>
      cases.flatMap((one) =>
        Object.keys(roots).map((side) => async () => {
          one[side].push(await timeCurve(roots[side], one, seed, seconds[side]));
        }),
      ),
    ),
  );
  return cases;
}

function comparison(cases, seconds, shownAt) {
  const [release, own] = ['release', 'own'].map((side) => cases.flatMap((one) => one[side]));
  const goal = meanAt(release, seconds.release);
  const reachedAt = firstAtOrBelow(own, goal) ?? `over ${seconds.own}`;
  return [goal, ...shownAt.map((at) => meanAt(own, at)), reachedAt];
}

const panelOf = (title, cases, seconds, from) => ({
  title,
  series: ['release', 'own'].map((side) =>
    logSpaced(from, seconds[side]).map((at) => [
      at,
      meanAt(
        cases.flatMap((one) => one[side]),
        at,
      ),
    ]),
  ),
});

export async function proteins() {
  const seconds = { release: 20, own: 4 };
  const cases = await sideBySide(instancesOf('berrera'), seconds);
  const shownAt = [0.4, 2];
  printTable(
    'Mean energy of three seeds, on one thread',
    ['Protein', 'Residues', 'Release, 20 s', '0.4 s', '2 s', "Seconds to the release's"],
    [
      ...cases.map((one) => [one.id, one.sequence.length, ...comparison([one], seconds, shownAt)]),
      ['All 13', '', ...comparison(cases, seconds, shownAt)],
    ],
  );
  writePlot('proteins-by-time.svg', {
    axis: { label: 'Seconds', ticks: [0.1, 0.3, 1, 3, 10, 20] },
    legend: LEGEND,
    panels: [panelOf('Mean energy of 13 proteins', cases, seconds, 0.1)],
  });
}

export async function chains() {
  const seconds = { release: 60, own: 24 };
  const models = [
    ['fcc', 'berrera'],
    ['cubic', 'mj'],
    ['cubic', 'hp'],
    ['fcc', 'hp'],
  ];
  const lengths = [500, 1000, 2000];
  const cases = await sideBySide(
    models.flatMap((model, salt) => lengths.map((length) => unseenChain(...model, length, salt))),
    seconds,
  );
  const groups = models.map((model, at) => ({
    title: model.join(' '),
    group: cases.slice(at * lengths.length, (at + 1) * lengths.length),
  }));
  const shownAt = [2, 12];
  printTable(
    'Mean energy of three seeds, on one thread',
    ['Model', 'Residues', 'Release, 60 s', '2 s', '12 s', "Seconds to the release's"],
    [
      ...groups.flatMap(({ title, group }) => [
        ...group.map((one) => [title, one.sequence.length, ...comparison([one], seconds, shownAt)]),
        [title, 'all three', ...comparison(group, seconds, shownAt)],
      ]),
      ['All 12', '', ...comparison(cases, seconds, shownAt)],
    ],
  );
  writePlot('chains-by-time.svg', {
    axis: { label: 'Seconds', ticks: [0.1, 0.3, 1, 3, 10, 30, 60] },
    legend: LEGEND,
    panels: groups.map(({ title, group }) => panelOf(`Mean energy, ${title}`, group, seconds, 0.1)),
  });
}

/** One run on one thread, with the other core left for whatever is measured beside it. */
export async function endurance() {
  const minutes = [0.1, 0.5, 2, 7.5, 15, 22.5, 30];
  const memory = new Map();
  const watch = ({ pid }) => {
    for (const at of minutes) {
      setTimeout(() => memory.set(at, Math.round(memoryMb(pid))), 60_000 * at).unref();
    }
  };
  const chain = unseenChain('fcc', 'berrera', 500);
  const curve = await timeCurve(ROOT, chain, 1, 60 * minutes.at(-1) + 1, watch);
  printTable(
    'One run on 500 residues',
    ['Minutes', ...minutes],
    [
      ['Energy', ...minutes.map((at) => energyOn(curve, 60 * at))],
      ['Resident MB', ...minutes.map((at) => memory.get(at))],
    ],
  );
}

/** Seconds to the reference on two threads, where a miss counts as the limit. */
export async function hardest() {
  const [limit, roots] = [20, [buildRelease(), ROOT]];
  const rows = await inTurn(instancesOf('3D103', '3D136', '2D100b'), async (instance) => {
    const flags = ['--threads', 2, '--time', limit, `--target=${instance.reference}`];
    const runs = await inTurn(seeds(3), (seed) =>
      inTurn(roots, (root) => resultOf(root, instance, [...flags, '--seed', seed])),
    );
    const sides = roots.map((_, side) => runs.map((pair) => pair[side]));
    return [
      instance.id,
      ...sides.flatMap((side) => [
        geometricMean(side.map(({ seconds }) => seconds)),
        `${side.filter(({ stopReason }) => stopReason === 'target').length}/${side.length}`,
        geometricMean(side.map(({ evaluations, seconds }) => evaluations / seconds / 1e6)),
      ]),
    ];
  });
  const figures = ['Hits', 'M evaluations/s'];
  printTable(
    `Seconds to the reference on two threads (a miss counts as ${limit})`,
    ['Instance', 'Release', ...figures, 'This version', ...figures],
    rows,
  );
}
