import test from 'ava';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import { MemoryReader } from '../../../dist/shared/science/search/memory.js';
import { possibleContacts } from '../../../dist/shared/science/search/swarm/contacts.js';
import { GUEST_FIELDS } from '../../../dist/shared/science/search/swarm/guests.js';
import { MATRIX_FAMILIES, randomProblem } from '../../support/matrices.js';
import {
  LATTICES,
  proteinOf,
  randomSequence,
  randomStream,
  search,
  sequenceOf,
  specOf,
  trueMinimum,
} from '../../support/science.js';

const ENUMERABLE = { square: 14, cubic: 10, fcc: 7 };

function changed(name, change) {
  const { alphabet, contacts } = builtInModel(name);
  const letterOf = (index) => alphabet[index % alphabet.length];
  const pairOf = (cell) => letterOf(Math.floor(cell / alphabet.length)) + letterOf(cell);
  return { name, alphabet, contacts: contacts.map((energy, cell) => change(energy, pairOf(cell))) };
}

for (const lattice of LATTICES) {
  test(`swarm finds the true minimum of short chains under awkward matrices: ${lattice}`, (t) => {
    const random = randomStream(11);
    for (const family of MATRIX_FAMILIES) {
      for (const length of [3, 5, ...Array(4).fill(ENUMERABLE[lattice])]) {
        const spec = specOf({ ...randomProblem(family, random, length), lattice });
        const target = trueMinimum(toProtein(spec));
        const { best } = search({ ...spec, limits: { target, intervals: 20 } });
        t.is(best[0].energy, target, `${family} ${spec.sequence}`);
      }
    }
  });

  test(`an entry for a pair that cannot touch changes nothing: ${lattice}`, (t) => {
    const spec = specOf({ sequence: sequenceOf('MJ1'), lattice, limits: { intervals: 5 } });
    const [plain, spiked] = [0, 10e6].map((added) => {
      const energyModel = changed('mj', (energy, pair) => energy + (pair === 'TT' ? added : 0));
      return search({ ...spec, energyModel }).best;
    });
    t.deepEqual(spiked, plain);
  });
}

test('only residues that are not bonded can touch, and outside FCC only odd with even', (t) => {
  const pairs = (lattice) =>
    possibleContacts(proteinOf('HPNXH', lattice, 'hpnx')).weights.map((row) =>
      row.map((weight) => Number(weight > 0)).join(''),
    );
  t.deepEqual(pairs('cubic'), ['0101', '1000', '0000', '1000']);
  t.deepEqual(pairs('fcc'), ['1111', '1001', '1000', '1100']);
});

test('the temperatures follow the scale of a matrix', (t) => {
  for (const factor of [0.001, 300]) {
    const energyModel = changed('mj', (energy) => Math.round(energy * factor));
    const limits = { target: Math.round(-25.92e6 * factor), intervals: 150 };
    const { best } = search(specOf({ sequence: sequenceOf('MJ2'), energyModel, limits }));
    t.is(best[0].energy, limits.target);
  }
});

test('a run warms up if too few moves are accepted, and cools if too many are', (t) => {
  const warmthUnder = (energy, letters) => {
    const sequence = randomSequence(randomStream(2), letters, 400);
    const spec = specOf({
      sequence,
      energy,
      without: ['threading', 'growth'],
      limits: { intervals: 12 },
    });
    return new MemoryReader(search(spec).members[0].memory).next(GUEST_FIELDS).numbers.warmth;
  };
  t.true(warmthUnder('hp211', 'HP') > 1.3);
  t.true(warmthUnder('hpnx', 'HPNX') < 0.8);
});
