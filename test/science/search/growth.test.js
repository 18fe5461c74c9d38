import test from 'ava';
import fc from 'fast-check';
import { searchLockstep } from '../../../dist/shared/science/jobs/population.js';
import { AMINO_ACIDS } from '../../../dist/shared/science/model/residues.js';
import { shareBeams } from '../../../dist/shared/science/search/swarm/beam-sharing.js';
import { contestIn } from '../../../dist/shared/science/search/swarm/contest.js';
import { ALL_LATTICES } from '../../support/enumeration.js';
import {
  advance,
  intervalsOf,
  randomSequence,
  randomStream,
  search,
  specOf,
} from '../../support/science.js';

const chain = (lattice, energy, length, fields = {}) => {
  const sequence = randomSequence(
    randomStream(fields.seed ?? 1),
    energy === 'hp' ? 'HP' : AMINO_ACIDS,
    length,
  );
  return specOf({ sequence, lattice, energy, population: 1, ...fields });
};
const lowestOf = (spec) => search(spec).best[0].energy / 1e6;
const contestAt = ({ advice }) => contestIn(advice.slice(1));

for (const lattice of ['square', 'triangular', 'diamond']) {
  test(`growth folds a long chain at least 8% lower in the same steps: ${lattice}`, (t) => {
    const spec = chain(lattice, 'mj', 600, { limits: { intervals: 10 } });
    t.true(lowestOf(spec) < 1.08 * lowestOf({ ...spec, without: ['growth'] }));
  });
}

test('chains of any make-up are grown on every lattice, however short the intervals', (t) => {
  for (const lattice of ALL_LATTICES) {
    const lowest = (sequence) =>
      lowestOf(specOf({ sequence, lattice, interval: 1, limits: { intervals: 3 } }));
    t.is(lowest('P'.repeat(800)), 0);
    t.true(lowest('H'.repeat(800)) < -400, lattice);
  }
});

test('a run gives its longest round to the method that suits its chain', (t) => {
  const lastMethodOf = (spec) => {
    const { growth, annealing } = contestAt(search({ ...spec, limits: { intervals: 20 } }));
    return growth.steps > annealing.steps ? 'growth' : 'annealing';
  };
  t.is(lastMethodOf(chain('square', 'mj', 500)), 'growth');
  t.is(lastMethodOf(chain('cubic', 'mj', 2000)), 'growth');
  t.is(lastMethodOf(chain('fcc', 'berrera', 800)), 'annealing');
});

test('members that share their beams fold lower than members that do not', (t) => {
  const reached = (without) =>
    [1, 2, 3, 4].reduce((sum, seed) => {
      const fields = { seed, without, population: 8, interval: 15_000, limits: { intervals: 150 } };
      return sum + lowestOf(chain('triangular', 'mj', 500, fields));
    }, 0);
  t.true(reached([]) < 1.005 * reached(['attraction']));
});

test('after beams are shared, every member has one, and each part of a beam has one member', (t) => {
  const cutoff = fc.oneof(fc.double({ min: -30, max: 30, noNaN: true }), fc.constant(Infinity));
  const property = fc.property(fc.array(cutoff, { minLength: 1, maxLength: 40 }), (cutoffs) => {
    fc.pre(cutoffs.some(Number.isFinite));
    const shares = shareBeams(cutoffs);
    const held = cutoffs.map(
      (_, member) =>
        shares.find((share) => share.member === member) ?? { source: member, part: 0, parts: 1 },
    );
    t.is(new Set(shares.map(({ member }) => member)).size, shares.length);
    for (const { source, parts } of held) {
      t.true(Number.isFinite(cutoffs[source]));
      const taken = held.filter((other) => other.source === source).map(({ part }) => part);
      t.deepEqual(
        taken.sort((a, b) => a - b),
        [...Array(parts).keys()],
      );
    }
  });
  fc.assert(property);
  t.deepEqual(
    shareBeams([5, -5]).map(({ source }) => source),
    [1, 1],
  );
  t.deepEqual(shareBeams([1, 1, 1]), []);
});

test('a member whose beam is corrupt still gives true folds', (t) => {
  const spec = chain('square', 'mj', 80, {
    population: 2,
    interval: 20_000,
    limits: { intervals: 60 },
  });
  const growing = [...intervalsOf(spec)].filter(({ before }) => contestAt(before).depth > 0);
  t.true(growing.length > 10);
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
  const property = fc.property(
    fc.constantFrom(...growing),
    damage,
    fc.constantFrom(30, 120, Infinity),
    fc.boolean(),
    ({ before, guidance }, changes, reach, isSmall) => {
      const memory = before.members[0].memory.slice();
      for (const [at, byte] of changes) {
        memory[at % Math.min(reach, memory.length)] = isSmall ? byte % 4 : byte;
      }
      const [outcome] = advance(spec, guidance, [{ ...before.members[0], memory }]);
      t.notThrows(() => searchLockstep.checkOutcome(spec, before.members[0], outcome, guidance));
    },
  );
  fc.assert(property, { numRuns: 600 });
});
