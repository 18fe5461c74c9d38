import test from 'ava';
import fc from 'fast-check';
import { toCoordinates } from '../../../dist/shared/science/model/conformation.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import { isValid } from '../../../dist/shared/science/model/scorer.js';
import { kernels, randomSequence, randomStream, search, specOf } from '../../support/science.js';

const IS_GUEST = 128;
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** A kernel with a random chain loaded, under a random matrix of whole numbers. */
function loaded(lattice, kindCount, length, seed) {
  const random = randomStream(seed);
  const alphabet = LETTERS.slice(0, kindCount);
  const matrix = new Int16Array(32 * 32);
  for (let a = 1; a <= kindCount; a++) {
    for (let b = a; b <= kindCount; b++) {
      matrix[32 * a + b] = matrix[32 * b + a] = 600 * random() - 400;
    }
  }
  const energyModel = { name: 'zero', alphabet, contacts: Array(kindCount ** 2).fill(0) };
  const sequence = randomSequence(random, alphabet, length);
  const protein = toProtein(specOf({ sequence, lattice, energyModel }));
  const kernel = kernels.boxed(protein);
  const { calls } = kernel;
  const rows = protein.kinds.map((kind) => kind + 1);
  kernel.write(calls.guestMatrixAddress(), matrix);
  kernel.write(calls.guestRowsAddress(), rows);
  kernel.write(calls.pricesAddress(), new Float32Array(length));
  calls.seedStream(seed, 0, 0);
  calls.growWalk(2);
  calls.storeBonds();
  return { kernel, calls, protein, matrix, rows, isLoaded: calls.loadGuests(kindCount) === 1 };
}

/** The state as plain arithmetic sees it. */
function survey({ kernel, calls, protein, matrix, rows }) {
  calls.storeGuests();
  const directions = kernel.bonds.map((bond) => bond & ~IS_GUEST);
  const sites = new Map();
  toCoordinates(protein.lattice, directions).forEach((point, residue) => {
    const site = sites.get(point.join()) ?? { point, residues: [] };
    const isGuest = residue > 0 && kernel.bonds[residue - 1] & IS_GUEST;
    site.residues[isGuest ? 'push' : 'unshift'](residue);
    sites.set(point.join(), site);
  });
  let energy = 0;
  for (const { point, residues } of sites.values()) {
    for (const step of protein.lattice.steps) {
      const other = sites.get(point.map((value, axis) => value + step[axis]).join());
      if (other) energy += matrix[32 * rows[residues[0]] + rows[other.residues[0]]] / 2;
    }
  }
  const crowds = [...sites.values()].map(({ residues }) => residues.length);
  return { energy, guests: rows.length - sites.size, largestCrowd: Math.max(...crowds) };
}

test("after any sweeps, no site has more than two residues and the energy is the owners'", (t) => {
  let sawGuests = 0;
  const sweeps = fc.array(
    fc.tuple(
      fc.integer({ min: 1, max: 20_000 }),
      fc.constantFrom(30, 150, 2000),
      fc.constantFrom(0, 0.05, 0.4),
    ),
    { minLength: 1, maxLength: 4 },
  );
  const property = fc.property(
    fc.constantFrom('cubic', 'fcc', 'bcc'),
    fc.constantFrom(1, 2, 7, 8, 20, 26),
    fc.integer({ min: 2, max: 200 }),
    fc.nat(),
    sweeps,
    (lattice, kindCount, length, seed, sweeps) => {
      const state = loaded(lattice, kindCount, length, seed);
      const { calls, kernel, protein } = state;
      t.true(state.isLoaded);
      for (const [steps, temperature, share] of sweeps) {
        calls.sweepGuests(steps, temperature, share, 0.1, 1, true);
        if (calls.takeNewFold()) t.true(isValid(protein, kernel.bonds));
        const { energy, guests, largestCrowd } = survey(state);
        t.true(largestCrowd <= 2);
        t.deepEqual([calls.guestsLeft(), calls.energyOfOwners() + 0], [guests, energy + 0]);
        sawGuests += Number(guests > 0);
        // What crosses a barrier is the whole state.
        t.is(calls.loadGuests(kindCount), 1);
        t.is(calls.energyOfOwners(), energy + 0);
      }
    },
  );
  fc.assert(property, { numRuns: 200 });
  t.true(sawGuests > 100);
});

for (const lattice of ['cubic', 'fcc', 'bcc']) {
  test(`prices bring the share of guests to what is asked, and to none: ${lattice}`, (t) => {
    const { calls } = loaded(lattice, 20, 300, 1);
    for (const share of [0.25, 0.05, 0]) {
      calls.sweepGuests(2e6, 150, share, 0.01, 0.05, true);
      let guests = 0;
      for (let look = 0; look < 100; look++) {
        calls.sweepGuests(1e4, 150, share, 0.01, 0.05, true);
        guests += calls.guestsLeft();
      }
      t.true(Math.abs(guests / 100 / 300 - share) < 0.01, `${share}: ${guests}`);
    }
  });

  test(`three residues on a site, or a direction that does not exist, are not loaded: ${lattice}`, (t) => {
    const { kernel, calls } = loaded(lattice, 2, 5, 1);
    const back = { cubic: 1, fcc: 5, bcc: 4 }[lattice];
    const loads = (bonds) => (kernel.bonds.set(bonds), calls.loadGuests(2));
    t.deepEqual(
      [
        [0, back, 0, 0],
        [0, back, 0, back],
        [0, 0, 0, 12],
      ].map(loads),
      [1, 0, 0],
    );
  });

  test(`a chain of 5,000 is rid of its guests within its first cycles: ${lattice}`, (t) => {
    const sequence = randomSequence(randomStream(4), 'HP', 5000);
    const { trace } = search(
      specOf({ sequence, lattice, population: 1, without: ['growth'], limits: { intervals: 30 } }),
    );
    t.true(trace.at(-1).energy < 1.2 * trace[0].energy);
    t.true(trace.at(-1).intervals > 25, 'the last and longest cycle gives its fold in time');
  });
}
