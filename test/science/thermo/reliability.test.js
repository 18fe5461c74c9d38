import test from 'ava';
import { exact } from '../../../dist/library/index.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import {
  checkCounted,
  countedLnG,
  isCounting,
} from '../../../dist/shared/science/thermo/ground-count.js';
import { thermo } from '../../../dist/shared/science/jobs/thermo.js';
import { enumerated, sampled } from '../../support/sampling.js';
import { kernels, sequenceOf, specOf } from '../../support/science.js';

test('before it has converged, what is not marked is near the truth, and no peak is too cold', (t) => {
  const chain = { sequence: 'MKVLAWCFEEKDAGTYL', energy: 'mj', lattice: 'square' };
  const truth = enumerated(chain);
  const runs = [12, 45, 65, 80].flatMap((intervals) =>
    [1, 2].map((seed) => sampled({ ...chain, seed, interval: 6000 }, intervals)),
  );
  for (const { levels, curves, peaks, reliableFrom = Infinity } of runs) {
    for (const { energy, lnG, error, reliable = true } of levels) {
      const real = truth.levels.find((level) => level.energy === energy).lnG;
      t.true(
        reliable ? Math.abs(lnG - real) < 5 * error : lnG + 2 * error >= 0,
        `${energy}: ${lnG}`,
      );
    }
    curves.forEach(({ temperature, energy, energyError, reliable = true }, at) => {
      t.is(reliable, temperature >= reliableFrom);
      t.true(!reliable || Math.abs(energy - truth.curves[at].energy) < 5 * energyError + 0.01);
    });
    t.true(peaks.every(({ temperature }) => temperature >= reliableFrom));
  }
  const reaches = runs.map(({ reliableFrom }) => reliableFrom);
  t.true(reaches.includes(undefined) && reaches.some((coldest) => coldest > 0), `${reaches}`);
});

for (const [id, lattice, images] of [
  ['HP2-cubic', 'cubic', 48],
  ['2D64', 'square', 8],
]) {
  test(`the lowest level of a long HP chain is counted, on any population: ${id}`, async (t) => {
    const sequence = sequenceOf(id);
    const { energy, degeneracy } = await exact(sequence, {
      lattice,
      count: true,
      threads: 1,
      time: 60,
    });
    for (const population of [8, 13]) {
      let { spec, progress } = thermo.start(
        specOf({ kind: 'thermo', sequence, lattice, population }),
        1,
      );
      const advance = thermo.lockstep.prepare(spec, kernels);
      while (!progress.sampling || isCounting(progress.sampling.groundCount)) {
        const guidance = thermo.lockstep.guidance(spec, progress);
        const outcomes = progress.members.map((member) => advance(member, guidance));
        outcomes.forEach((outcome, at) =>
          thermo.lockstep.checkOutcome(spec, progress.members[at], outcome, guidance),
        );
        const passed = thermo.lockstep.pass(spec, progress, outcomes, 0).progress;
        progress = thermo.fromJson(spec, JSON.parse(JSON.stringify(thermo.toJson(passed))));
      }
      const lnG = countedLnG(toProtein(spec), progress.sampling.groundCount, energy * 1e6);
      t.is(lnG, Math.log(images * degeneracy));
    }
  });
}

test('a count that could not come from its piece is refused', (t) => {
  const advice = [-5, -1, 0, 0, 1, 1, 2, 4];
  t.notThrows(() => checkCounted(advice, 0, [1, 7, 3, 1, 2, 2, 1, 4, 3]));
  for (const feedback of [
    [1, -7, 3],
    [1, 7],
    [1, 7, 3, 1, 2, 3, 1, 4, 3],
    [1, 7, 3, 1, 9, 2],
  ]) {
    t.throws(() => checkCounted(advice, 0, feedback), { message: /malformed/ });
  }
});
