// One thread of Firefold beside the native baseline, taking turns so that noise hits both alike.

import { toProtein } from '../../dist/shared/model/protein.js';
import { AMINO_ACIDS } from '../../dist/shared/model/residues.js';
import { result } from '../support/processes.js';
import { kernels, randomSequence, randomStream, specOf } from '../support/science.js';
import {
  flagsOf,
  geometricMean,
  instancesOf,
  inTurn,
  mean,
  median,
  printTable,
  seeds,
} from './measure.js';

/** Pull moves alone, at one temperature. */
export function pullRate({ sequence, lattice, energyModel }, temperature, seconds) {
  const { calls } = kernels.boxed(toProtein(specOf({ sequence, lattice, energy: energyModel })));
  calls.growWalk(2);
  calls.forgetLowest();
  calls.takeEvaluations();
  const start = performance.now();
  while (performance.now() - start < 1000 * seconds) {
    calls.temperByPulls(100_000, temperature * 1e6);
  }
  return (1000 * calls.takeEvaluations()) / (performance.now() - start);
}

export async function pulls(baseline) {
  const rows = await inTurn(
    [
      ['HP1-cubic', 0.33],
      ['MJ1', 0.29],
      ['HP1-fcc', 0.55],
      ['1ENH', 1],
    ],
    async ([id, temperature]) => {
      const [instance] = instancesOf(id);
      const rounds = await inTurn(seeds(5), async (seed) => {
        const { evaluations, seconds } = await baseline(instance, {
          seconds: 0.5,
          seed,
          ladder: [temperature, temperature, 2],
        });
        return {
          theirs: evaluations / seconds / 1e6,
          ours: pullRate(instance, temperature, 0.5) / 1e6,
        };
      });
      const middle = (of) => median(rounds.map(of));
      return [
        `${instance.lattice} ${instance.energyModel}`,
        middle((r) => r.ours),
        middle((r) => r.theirs),
        middle((r) => r.ours / r.theirs),
      ];
    },
  );
  printTable(
    'Pull-move evaluations, millions a second',
    ['Model', 'Firefold', 'Baseline', 'Ratio'],
    rows,
  );
}

const ours = (instance, seed, ...flags) =>
  result([...flagsOf(instance), '--threads', 1, '--seed', seed, ...flags]);

export async function optimum(baseline) {
  const rows = await inTurn(['hp48-cubic', 'mj48'], async (set) => {
    const cases = instancesOf(set).flatMap((instance) =>
      seeds(10).map((seed) => ({ instance, seed })),
    );
    const runs = await inTurn(cases, async ({ instance, seed }) => {
      const target = instance.reference;
      const pair = [
        await ours(instance, seed, `--target=${target}`, '--time', 5),
        await baseline(instance, { target, seconds: 5, seed }),
      ];
      return pair.map(({ seconds, energy }) => ({ seconds, hit: energy <= target }));
    });
    const [own, theirs] = [0, 1].map((side) =>
      geometricMean(runs.map((pair) => pair[side].seconds)),
    );
    const hits = (side) => `${runs.filter((pair) => pair[side].hit).length}/${runs.length}`;
    return [set, own, hits(0), theirs, hits(1), theirs / own];
  });
  printTable(
    'Seconds to the optimum (geometric mean; a miss counts as 5)',
    ['Set', 'Firefold', 'Hits', 'Baseline', 'Hits', 'Times shorter'],
    rows,
  );
}

/** These two compare energies, not speeds, so the programs run at once, on a core each. */
export async function berrera(baseline) {
  const rows = await inTurn(instancesOf('berrera'), async (instance) => {
    const runs = await inTurn(seeds(2), (seed) =>
      Promise.all([ours(instance, seed, '--time', 20), baseline(instance, { seconds: 20, seed })]),
    );
    const quick = await Promise.all(seeds(2).map((seed) => ours(instance, seed, '--time', 2)));
    const energy = (results) => mean(results.map((run) => run.energy));
    return [
      instance.id,
      instance.sequence.length,
      energy(quick),
      energy(runs.map(([own]) => own)),
      energy(runs.map(([, theirs]) => theirs)),
    ];
  });
  printTable(
    'Mean energy of two seeds',
    ['Protein', 'Residues', 'Firefold, 2 s', 'Firefold, 20 s', 'Baseline, 20 s'],
    rows,
  );
}

export async function unseen(baseline) {
  const random = randomStream(2026);
  const kinds = [0.3, 0.5, 0.7].map((share) => ({
    name: `${100 * share}% H`,
    letters: 'H'.repeat(10 * share).padEnd(10, 'P'),
  }));
  const cases = ['cubic', 'fcc'].flatMap((lattice) => [
    ...kinds.map((kind) => ({ lattice, energyModel: 'hp', ...kind })),
    {
      lattice,
      energyModel: lattice === 'fcc' ? 'berrera' : 'mj',
      name: 'amino acids',
      letters: AMINO_ACIDS,
    },
  ]);
  const sizes = [50, 120, 250, 500];
  const rows = await inTurn(cases, async ({ name, letters, ...model }) => [
    `${model.lattice} ${model.energyModel}, ${name}`,
    ...(await inTurn(sizes, async (length) => {
      const instance = { ...model, sequence: randomSequence(random, letters, length) };
      const pair = await Promise.all([
        ours(instance, 1, '--time', 3),
        baseline(instance, { seconds: 3, seed: 1 }),
      ]);
      return pair.map(({ energy }) => energy).join(' / ');
    })),
  ]);
  printTable(
    'Energy after 3 s on random sequences: Firefold / baseline',
    ['Model', ...sizes.map((size) => `${size} residues`)],
    rows,
  );
}
