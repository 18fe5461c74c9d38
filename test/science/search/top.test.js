import test from 'ava';
import { isSameShape } from '../../../dist/shared/science/model/conformation.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import { energyOf, isValid } from '../../../dist/shared/science/model/scorer.js';
import { search, specOf } from '../../support/science.js';

/** The energy of every shape, lowest first, by trying all conformations. */
function energiesOfAllShapes(protein) {
  const { lattice, kinds } = protein;
  const directions = lattice.steps.length;
  const shapes = [];
  for (let code = 0; code < directions ** (kinds.length - 2); code++) {
    const walk = new Uint8Array(kinds.length - 1).map(
      (_, bond) => bond && Math.floor(code / directions ** (bond - 1)) % directions,
    );
    if (isValid(protein, walk) && !shapes.some((shape) => isSameShape(lattice, shape, walk))) {
      shapes.push(walk);
    }
  }
  return shapes.map((shape) => energyOf(protein, shape)).sort((a, b) => a - b);
}

for (const fields of [
  { sequence: 'HPPH', lattice: 'square', top: 5 },
  { sequence: 'HPPHPPH', lattice: 'square', top: 100 },
  { sequence: 'HHPPHH', top: 60 },
  { sequence: 'MKDLFEV', energy: 'mj', top: 40 },
  { sequence: 'MKDLF', lattice: 'fcc', energy: 'berrera', top: 25 },
  { sequence: 'HPPHH', algorithm: 'firefly', interval: 2000, top: 100 },
]) {
  test(`--top gives the lowest shapes that there are: ${Object.values(fields).join(' ')}`, (t) => {
    const spec = specOf({ ...fields, limits: { intervals: 60 } });
    t.deepEqual(
      search(spec).best.map(({ energy }) => energy),
      energiesOfAllShapes(toProtein(spec)).slice(0, spec.top),
    );
  });
}

test('the straight chain that a run starts with is not among its folds', (t) => {
  const { best } = search(
    specOf({
      sequence: 'HP'.repeat(30),
      algorithm: 'firefly',
      population: 1,
      top: 100,
      limits: { intervals: 1 },
    }),
  );
  t.true(best.length < 100);
  t.false(
    best.some(({ conformation }) =>
      conformation.every((direction) => direction === conformation[0]),
    ),
  );
});
