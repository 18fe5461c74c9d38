import test from 'ava';
import fc from 'fast-check';
import { energyOf, isValid } from '../../../dist/shared/science/model/scorer.js';
import { ALL_LATTICES } from '../../support/enumeration.js';
import {
  kernels,
  proteinOf,
  randomSequence,
  randomStream,
  trueMinimum,
} from '../../support/science.js';

/** Short enough that no two prefixes count as ending alike, but for their mirror images. */
const ENUMERABLE = { square: 12, cubic: 9, fcc: 6, triangular: 8, bcc: 7, diamond: 12 };
/** Contacts under hpnx are whole numbers, so in these units the beam's scores are exact. */
const UNITS = 100;

function beamOf(sequence, lattice, width, { isReversed = false, seed = 1 } = {}) {
  const protein = proteinOf(sequence, lattice, 'hpnx');
  const kernel = kernels.growing(protein);
  const { calls } = kernel;
  const matrix = new Int16Array(32 * 32);
  protein.model.contacts.forEach((energy, cell) => {
    matrix[32 * (1 + (cell >> 2)) + 1 + (cell & 3)] = (UNITS * energy) / 1e6;
  });
  const rows = protein.kinds.map((kind) => kind + 1);
  kernel.write(calls.growthMatrixAddress(), matrix);
  kernel.write(calls.growthRowsAddress(), isReversed ? rows.reverse() : rows);
  kernel.write(calls.faceValuesAddress(), new Int16Array(32));
  calls.seedStream(seed, 0, 0);
  calls.openBeam(width);
  const finish = (noise) => {
    calls.growBeam(sequence.length - 1, width, width, noise);
    calls.storeGrown(isReversed);
    return kernel.bonds.slice();
  };
  const stored = () =>
    kernel.bytes(calls.beamAddress(), calls.storeBeam(16 * width + sequence.length)).slice();
  const load = (bytes, ...place) => {
    calls.openBeam(width);
    kernel.write(calls.beamAddress(), bytes);
    return calls.loadBeam(bytes.length, ...place);
  };
  return { protein, calls, finish, stored, load };
}

for (const lattice of ALL_LATTICES) {
  test(`a beam that is wide enough for every prefix finds the true minimum: ${lattice}`, (t) => {
    const random = randomStream(3);
    for (const isReversed of [false, true, false]) {
      const sequence = randomSequence(random, 'HHPNX', ENUMERABLE[lattice]);
      const { protein, finish } = beamOf(sequence, lattice, 100_000, { isReversed });
      t.is(energyOf(protein, finish(0)), trueMinimum(protein), sequence);
    }
  });

  test(`the score of a grown fold is its energy: ${lattice}`, (t) => {
    const property = fc.property(
      fc.integer({ min: 3, max: 150 }),
      fc.nat(),
      fc.boolean(),
      (length, seed, isReversed) => {
        const sequence = randomSequence(randomStream(seed), 'HPNX', length);
        // So wide a beam is never trapped, which would add a penalty.
        const { protein, calls, finish } = beamOf(sequence, lattice, 1000, { isReversed, seed });
        t.is(energyOf(protein, finish(30)), (1e6 * calls.beamScore()) / UNITS);
      },
    );
    fc.assert(property, { numRuns: 20 });
  });

  test(`a single greedy prefix gets out of every trap in 5,000 residues: ${lattice}`, (t) => {
    const { protein, finish } = beamOf('H'.repeat(5000), lattice, 1);
    t.true(isValid(protein, finish(10)));
  });
}

test('a beam that is stored and loaded grows on as it would have', (t) => {
  const sequence = randomSequence(randomStream(5), 'HPNX', 120);
  const [unbroken, reloaded] = [false, true].map((reloads) => {
    const { calls, finish, stored, load } = beamOf(sequence, 'cubic', 500);
    calls.growBeam(70, 500, 500, 30);
    const score = calls.beamScore();
    if (reloads) t.is(load(stored(), 70, score, 0, 1), 1);
    return [finish(30), calls.beamScore()];
  });
  t.deepEqual(reloaded, unbroken);
});

test('the parts of a beam together hold all of its prefixes', (t) => {
  const { calls, finish, stored, load } = beamOf(
    randomSequence(randomStream(6), 'HPNX', 40),
    'square',
    5000,
  );
  calls.growBeam(36, 100, 100, 30);
  const [score, bytes] = [calls.beamScore(), stored()];
  const lowestOf = (part, parts) => (
    load(bytes, 36, score, part, parts),
    finish(0),
    calls.beamScore()
  );
  const ofParts = Array.from({ length: 20 }, (_, part) => lowestOf(part, 20));
  t.is(Math.min(...ofParts), lowestOf(0, 1));
  t.true(Math.max(...ofParts) > lowestOf(0, 1));
});

test('bytes that are no beam are not loaded', (t) => {
  const { load } = beamOf('H'.repeat(20), 'square', 10);
  const prefix = (...bonds) => [bonds.length, 0, 0, 0, ...bonds];
  const loads = (...bytes) => load(Uint8Array.from(bytes.flat()), 3, 0, 0, 1);
  t.is(loads(prefix(0, 2, 1), prefix(0)), 1);
  t.deepEqual(
    [
      loads(),
      loads(prefix(0, 2)),
      loads(prefix(0, 2, 4)),
      loads(prefix(0, 2, 1), prefix()),
      loads(prefix(0, 2, 1), [2, 0, 0, 0, 0]),
    ],
    [0, 0, 0, 0, 0],
  );
});
