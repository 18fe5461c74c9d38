import { createHash } from 'node:crypto';
import test from 'ava';
import fc from 'fast-check';
import { searchLockstep } from '../../../dist/shared/science/jobs/population.js';
import { catalogue } from '../../../dist/shared/plumbing/benchmarks/catalogue.js';
import {
  BUILT_IN_MODEL_NAMES,
  builtInModel,
  toMillionths,
} from '../../../dist/shared/science/model/energy-model.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import { isSameShape } from '../../../dist/shared/science/model/conformation.js';
import { SEARCH_VERSION } from '../../../dist/shared/science/search/algorithm.js';
import { SWARM_PARTS } from '../../../dist/shared/science/search/job-spec.js';
import { randomProblem } from '../../support/matrices.js';
import {
  advance,
  intervalsOf,
  LATTICES,
  randomSequence,
  randomStream,
  search,
  sequenceOf,
  specOf,
  trueMinimum,
} from '../../support/science.js';

const ENUMERABLE = { square: 14, cubic: 10, fcc: 7 };

for (const lattice of LATTICES) {
  test(`swarm finds the true minimum of random short sequences under every model: ${lattice}`, (t) => {
    const random = randomStream(7);
    for (const energy of BUILT_IN_MODEL_NAMES) {
      for (const length of [
        2,
        3,
        4,
        5,
        ENUMERABLE[lattice] - 1,
        ENUMERABLE[lattice],
        ENUMERABLE[lattice],
      ]) {
        const spec = specOf({
          sequence: randomSequence(random, builtInModel(energy).alphabet, length),
          lattice,
          energy,
        });
        const target = trueMinimum(toProtein(spec));
        t.is(
          search({ ...spec, limits: { target, intervals: 20 } }).best[0].energy,
          target,
          `${energy} ${spec.sequence}`,
        );
      }
    }
  });

  test(`all-H, all-P, lopsided and 2,000-residue chains end cleanly: ${lattice}`, (t) => {
    const lowest = (sequence) =>
      search(specOf({ sequence, lattice, limits: { intervals: 3 } })).best[0].energy;
    t.is(lowest('P'.repeat(200)), 0);
    t.true(lowest('H'.repeat(200)) < -150e6);
    t.true(lowest(`HH${'HP'.repeat(150)}`) < 0);
    t.true(lowest(`HHHH${'P'.repeat(1500)}HHHH`) < 0);
    t.true(lowest(randomSequence(randomStream(3), 'HP', 2000)) < -300e6);
  });
}

for (const set of ['hp48-cubic', 'hp48-fcc', 'mj48', 'fcc-long']) {
  test(`swarm reaches the reference energy of every instance of ${set}`, (t) => {
    for (const { id, sequence, lattice, energyModel, reference } of catalogue().filter(
      (b) => b.set === set,
    )) {
      const target = toMillionths(reference);
      t.is(
        search(
          specOf({ sequence, lattice, energy: energyModel, limits: { target, intervals: 150 } }),
        ).best[0].energy,
        target,
        id,
      );
    }
  });
}

const SAMPLES = [
  { sequence: sequenceOf('3mse'), lattice: 'fcc' },
  { sequence: sequenceOf('3D103') },
  { sequence: sequenceOf('2D100a'), lattice: 'square' },
  { sequence: sequenceOf('1ENH'), lattice: 'fcc', energy: 'berrera' },
  { sequence: sequenceOf('MJ1'), energy: 'mj' },
  { sequence: 'HP'.repeat(30) + 'HHP'.repeat(50), start: new Uint8Array(209) },
  { sequence: sequenceOf('HP2-fcc'), lattice: 'fcc', algorithm: 'firefly', population: 8 },
  { sequence: sequenceOf('3NBM'), lattice: 'fcc', energy: 'berrera', population: 8 },
  { sequence: randomSequence(randomStream(1), 'HPNX', 60), energy: 'hpnx' },
  { ...randomProblem('dominant pair', randomStream(1), 30), lattice: 'fcc' },
  { sequence: sequenceOf('3PNX'), energy: 'mj', start: new Uint8Array(159) },
  {
    sequence: sequenceOf('3PNX'),
    energy: 'mj',
    lattice: 'diamond',
    population: 4,
    interval: 10_000,
    limits: { intervals: 40 },
  },
  {
    sequence: sequenceOf('3PNX'),
    energy: 'mj',
    lattice: 'bcc',
    population: 2,
    schedule: '2:s1e6,5:p5,9:p3',
  },
  { sequence: sequenceOf('MJ2'), energy: 'mj', box: '4x4x3', population: 2, interval: 300_000 },
].map((fields) => specOf({ limits: { intervals: 12 }, ...fields }));

test('an interval depends on nothing that the thread did before it', (t) => {
  const recorded = SAMPLES.flatMap((spec) =>
    [...intervalsOf(spec)].map((step) => ({ spec, ...step })),
  );
  const random = randomStream(5);
  for (let draw = 0; draw < 60; draw++) {
    const { spec, guidance, before, outcomes } = recorded[Math.floor(random() * recorded.length)];
    t.deepEqual(advance(spec, guidance, [before.members[1]]), [outcomes[1]]);
  }
});

test('the search is the one that its version names', (t) => {
  const signature = createHash('sha256');
  for (const spec of SAMPLES) {
    const { members, evaluations } = search(spec);
    signature.update(String(evaluations));
    for (const { conformation, memory } of members) signature.update(conformation).update(memory);
  }
  t.deepEqual(
    [SEARCH_VERSION, signature.digest('hex').slice(0, 16)],
    [5, '15a631d2a670f94c'],
    'raise SEARCH_VERSION with the signature',
  );
});

test('a member whose memory is corrupt still gives true folds', (t) => {
  for (const spec of [0, 1, 2, 3, 4, 6, 8].map((at) => SAMPLES[at])) {
    const [, , { before, guidance }] = intervalsOf(spec);
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const property = fc.property(damage, fc.constantFrom(160, 400, Infinity), (changes, reach) => {
      const memory = before.members[0].memory.slice();
      for (const [at, byte] of changes) memory[at % Math.min(reach, memory.length)] = byte;
      const [outcome] = advance(spec, guidance, [{ ...before.members[0], memory }]);
      t.notThrows(() => searchLockstep.checkOutcome(spec, before.members[0], outcome, guidance));
    });
    fc.assert(property, { numRuns: 200 });
  }
});

test('each part that is left out changes the search', (t) => {
  const specs = [
    { sequence: sequenceOf('HP1-cubic') },
    { sequence: sequenceOf('1ENH'), lattice: 'fcc', energy: 'berrera' },
    { sequence: sequenceOf('MJ1'), energy: 'mj' },
    { sequence: sequenceOf('3MX7'), energy: 'mj', lattice: 'square' },
  ].map((fields) => specOf({ ...fields, population: 4, limits: { intervals: 6 } }));
  const counts = [[], ...SWARM_PARTS.map((part) => [part])].map((without) =>
    specs.map((spec) => search({ ...spec, without }).evaluations).join(),
  );
  t.is(new Set(counts).size, SWARM_PARTS.length + 1);
});

test('the best folds are distinct shapes, lowest first, and keeping them changes nothing else', (t) => {
  const spec = specOf({ sequence: sequenceOf('HP3-cubic'), limits: { intervals: 10 } });
  const { best } = search({ ...spec, top: 12 });
  t.is(best.length, 12);
  t.deepEqual(best[0], search(spec).best[0]);
  best.slice(1).forEach((fold, rank) => {
    t.true(best[rank].energy <= fold.energy);
    t.false(
      best
        .slice(0, rank + 1)
        .some((other) =>
          isSameShape(toProtein(spec).lattice, other.conformation, fold.conformation),
        ),
    );
  });
});
