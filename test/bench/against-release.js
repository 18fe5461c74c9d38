// This checkout beside a release, on one thread each. Only this checkout fits a run to its limit, so
// it gets a run for each limit, while one trace of the release serves for all of them.

import { ROOT } from '../support/processes.js';
import { energyOn, limitFor } from './by-steps.js';
import { mean, printTable, seeds, unseenChain } from './measure.js';
import { buildRelease, RELEASES } from './release.js';
import { resultOf, timeCurve, twoAtATime } from './runs.js';

/**
 * Mean energies of `chains` unseen chains, each with a seed of its own: the release's by each of
 * `theirLimits`, and this checkout's under each of `ownLimits`.
 */
async function sideBySide(root, cases, { chains, theirLimits, ownLimits }) {
  const measured = cases.map((model) => ({ model, theirs: [], own: ownLimits.map(() => []) }));
  const runsOf = ({ model, theirs, own }, seed) => {
    const chain = unseenChain(...model, 100 + seed);
    const flags = ['--threads', 1, '--seed', seed];
    return [
      async () => theirs.push(await timeCurve(root, chain, seed, theirLimits.at(-1))),
      ...ownLimits.map(
        (seconds, at) => async () =>
          own[at].push((await resultOf(ROOT, chain, [...flags, '--time', seconds])).energy),
      ),
    ];
  };
  await twoAtATime(seeds(chains).flatMap((seed) => measured.flatMap((one) => runsOf(one, seed))));
  // A run ends with the interval that is open at its limit.
  const energyBy = (curve, seconds) =>
    energyOn(curve, seconds === theirLimits.at(-1) ? Infinity : seconds);
  return measured.map(({ model, theirs, own }) => ({
    model,
    theirs: theirLimits.map((seconds) => mean(theirs.map((curve) => energyBy(curve, seconds)))),
    own: own.map((energies, at) => [ownLimits[at], mean(energies)]),
  }));
}

const casesOf = (lattices, energies, lengths) =>
  energies.flatMap((energy) =>
    lattices.flatMap((lattice) => lengths.map((length) => [lattice, energy, length])),
  );

async function timesSooner(title, commit, cases, runs) {
  const { theirLimits, ownLimits } = runs;
  const rows = (await sideBySide(buildRelease(commit), cases, runs)).flatMap(
    ({ model, theirs, own }) =>
      theirs.map((energy, at) => {
        const { limit, sign } = limitFor(own, energy);
        const ratio = `${{ '<': 'over ', '>': 'under ', '': '' }[sign]}${(theirLimits[at] / limit).toFixed(1)}`;
        return [
          model.join(' '),
          theirLimits[at],
          energy,
          ...own.map(([, reached]) => reached),
          ratio,
        ];
      }),
  );
  printTable(
    `${title}: mean energy of ${runs.chains} chains`,
    [
      'Model',
      'Seconds',
      commit,
      ...ownLimits.map((seconds) => `Here, ${seconds} s`),
      'Times sooner',
    ],
    rows,
  );
}

export async function openFolds() {
  const cases = casesOf(['square', 'triangular', 'diamond'], ['mj', 'hp'], [1000]);
  const measured = await sideBySide(buildRelease(), cases, {
    chains: 6,
    theirLimits: [10],
    ownLimits: [0.2, 2],
  });
  printTable(
    'Open folds: mean energy of 6 chains',
    ['Model', `${RELEASES.latest}, 10 s`, 'Here, 0.2 s', 'Here, 2 s', 'Percent lower'],
    measured.map(({ model, theirs: [theirs], own: [[, early], [, late]] }) => [
      model.join(' '),
      theirs,
      early,
      late,
      100 * (late / theirs - 1),
    ]),
  );
}

export async function denseFolds() {
  await timesSooner(
    'Long chains',
    RELEASES.latest,
    casesOf(['cubic', 'bcc'], ['mj'], [1000, 2000]),
    { chains: 3, theirLimits: [12], ownLimits: [0.2, 0.6, 2, 4] },
  );
  await timesSooner('Berrera', RELEASES.latest, [['fcc', 'berrera', 2000]], {
    chains: 3,
    theirLimits: [4, 6, 9, 13, 20],
    ownLimits: [0.6, 2, 4, 10],
  });
}

/** A doubling of the time gains less than one run scatters, so these take many chains. */
export async function middleLengths() {
  await timesSooner('Chains of 150', RELEASES.latest, [['cubic', 'mj', 150]], {
    chains: 72,
    theirLimits: [1, 2],
    ownLimits: [0.35, 0.7, 1.4],
  });
  await timesSooner('Chains of 300', RELEASES.latest, [['cubic', 'mj', 300]], {
    chains: 12,
    theirLimits: [2, 6],
    ownLimits: [0.2, 0.6, 2, 4],
  });
}

export const fccCores = () =>
  timesSooner('FCC HP', RELEASES.first, casesOf(['fcc'], ['hp'], [500, 1000]), {
    chains: 3,
    theirLimits: [10, 20, 40],
    ownLimits: [0.6, 2, 10, 40],
  });

/** Growth and annealing are close on these chains, so the figure of three of them scatters widely. */
export const closeContests = () =>
  timesSooner('Close contests', RELEASES.latest, [['cubic', 'mj', 1000]], {
    chains: 12,
    theirLimits: [12],
    ownLimits: [0.6, 2, 4],
  });
