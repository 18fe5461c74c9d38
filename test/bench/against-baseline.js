// One thread of Firefold beside the native baseline, taking turns so that noise hits both alike.

import { toProtein } from '../../dist/shared/science/model/protein.js';
import { ROOT } from '../support/processes.js';
import { kernels, specOf } from '../support/science.js';
import {
  geometricMean,
  instancesOf,
  inTurn,
  mean,
  median,
  printTable,
  seeds,
  unseenChain,
} from './measure.js';
import { buildRelease } from './release.js';
import { resultOf } from './runs.js';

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

const LIMIT = 3;

/** Each has for its reference the lowest energy of a run of one second on two threads. */
const unseen48 = () =>
  inTurn(seeds(8), async (salt) => {
    const chain = unseenChain('cubic', 'hp', 48, salt);
    const { energy } = await resultOf(ROOT, chain, ['--threads', 2, '--seed', 99, '--time', 1]);
    return { ...chain, reference: energy };
  });

export async function optimum(baseline) {
  const roots = [ROOT, buildRelease()];
  const sets = {
    'hp48-cubic': instancesOf('hp48-cubic'),
    mj48: instancesOf('mj48'),
    'unseen HP 48-mers': await unseen48(),
  };
  const rows = await inTurn(Object.entries(sets), async ([name, instances]) => {
    const cases = instances.flatMap((instance) => seeds(5).map((seed) => ({ instance, seed })));
    const runs = await inTurn(cases, async ({ instance, seed }) => {
      const target = instance.reference;
      const flags = ['--threads', 1, '--seed', seed, `--target=${target}`, '--time', LIMIT];
      const three = [
        ...(await inTurn(roots, (root) => resultOf(root, instance, flags))),
        await baseline(instance, { target, seconds: LIMIT, seed }),
      ];
      return three.map(({ seconds, energy }) => ({ seconds, hit: energy <= target }));
    });
    const sides = [0, 1, 2].map((side) => runs.map((three) => three[side]));
    const times = sides.map((side) => side.map(({ seconds }) => seconds));
    const hits = (side) => `${sides[side].filter(({ hit }) => hit).length}/${runs.length}`;
    return [
      name,
      ...times.map((own, side) => `${geometricMean(own).toFixed(3)} (${hits(side)})`),
      ...[geometricMean, mean].map((average) => average(times[2]) / average(times[0])),
    ];
  });
  printTable(
    `Seconds to the reference, as a geometric mean, with the hits (a miss counts as ${LIMIT})`,
    ['Set', 'This version', 'Release', 'Baseline', 'Times sooner', 'By plain mean'],
    rows,
  );
}
