import test from 'ava';
import { ALL_LATTICES, longestWith } from '../../support/enumeration.js';
import { plainAverages, plainList } from '../../support/plain-thermo.js';
import { enumerated, runJob } from '../../support/sampling.js';
import { randomSequence, randomStream } from '../../support/science.js';

function randomMatrix(random, largest) {
  const contacts = [];
  for (let a = 0; a < 5; a++) {
    for (let b = 0; b <= a; b++) {
      const size = random() < 0.2 ? largest : 1;
      contacts[5 * a + b] = contacts[5 * b + a] = Math.round((random() - 0.7) * size * 1e6);
    }
  }
  return { name: 'own', alphabet: 'ABCDE', contacts };
}

ALL_LATTICES.forEach((lattice, seed) => {
  test(`under random matrices, exact curves and peaks are a plain enumerator's: ${lattice}`, (t) => {
    const random = randomStream(seed);
    for (const [largest, temperatures] of [
      [1, undefined],
      [3, [0.001, 0.05, 3]],
      [1000, [0.3, 900, 4]],
    ]) {
      const sequence = randomSequence(random, 'ABCDE', longestWith(lattice, 20_000));
      const chain = { lattice, sequence, energyModel: randomMatrix(random, largest), temperatures };
      const { curves, peaks, converged } = enumerated(chain);
      const all = plainList(chain);
      t.true(converged);
      for (const point of curves.filter((_, at) => curves.length < 9 || at % 9 === 0)) {
        for (const [name, value] of Object.entries(plainAverages(all, point.temperature))) {
          const miss = Math.abs(point[name] - value) / Math.max(1, Math.abs(value));
          t.true(miss < 1e-6 && point[`${name}Error`] === 0, `${name}: ${point[name]}, ${value}`);
        }
      }
      for (const { temperature, heatCapacity } of peaks) {
        const heightAt = (factor) => plainAverages(all, factor * temperature).heatCapacity;
        t.true(Math.abs(heightAt(1) / heatCapacity - 1) < 1e-6, `${heightAt(1)}, ${heatCapacity}`);
        t.true(heightAt(1) > Math.max(heightAt(0.999), heightAt(1.001)));
      }
    }
  });
});

test('a level that holds all higher energies says so, and goes by its lowest fold', (t) => {
  const energyModel = { name: 'own', alphabet: 'HP', contacts: [-1e6, 1e9, 1e9, 0] };
  const chain = { sequence: 'PHPPHPHHPPHPP', lattice: 'square', energyModel };
  const { levels } = enumerated(chain);
  const energies = plainList(chain).map(({ energy }) => energy);
  t.deepEqual(
    levels.map(({ andAbove }) => andAbove),
    levels.map((level) => (level === levels.at(-1) ? true : undefined)),
  );
  for (const { energy, count, andAbove } of levels) {
    t.true(energies.includes(energy));
    t.is(
      Number(count),
      energies.filter((one) => (andAbove ? one >= energy : one === energy)).length,
    );
  }
});

test('more distinct energies than the kernel holds at once are all counted', (t) => {
  const random = randomStream(3);
  const contacts = [];
  for (let a = 0; a < 19; a++) {
    for (let b = 0; b <= a; b++) {
      contacts[19 * a + b] = contacts[19 * b + a] = Math.round((random() - 0.6) * 2e6);
    }
  }
  const sequence = 'ACDEFGHIKLMNPQRSTVW';
  const energyModel = { name: 'own', alphabet: sequence, contacts };
  const chain = { sequence, lattice: 'square', energyModel, temperatures: [1e9, 1e9, 1] };
  const [{ entropy }] = runJob({ ...chain, kind: 'thermo', exact: true }).thermo.curves;
  // The self-avoiding walks of 18 steps on the square lattice (OEIS A001411).
  t.true(Math.abs(entropy - Math.log(124_658_732)) < 1e-6);
});
