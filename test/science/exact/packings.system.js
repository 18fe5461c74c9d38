import test from 'ava';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { provenPairs } from '../../../dist/shared/science/lattices/proven-packings.js';
import { densestSets, pairsIn } from '../../support/packing-prover.js';

for (const name of ['fcc', 'bcc', 'diamond']) {
  test(`every entry of the table of packings is proven, and has a witness: ${name}`, (t) => {
    const table = provenPairs(name);
    const witnesses = densestSets(LATTICES[name], table.length - 1);
    t.deepEqual(
      witnesses.map((sites) => new Set(sites.map(String)).size),
      [...table.keys()],
    );
    t.deepEqual(
      witnesses.map((sites) => pairsIn(LATTICES[name], sites)),
      table,
    );
  });

  test(`beyond the table, the bound is no lower than a ball of sites: ${name}`, (t) => {
    const { steps, neighbours, packing } = LATTICES[name];
    const sites = new Map([['0,0,0', [[0, 0, 0], 0]]]);
    for (const [point, first] of sites.values()) {
      for (const step of sites.size < 3000 ? steps.slice(first, first + neighbours) : []) {
        const next = point.map((value, axis) => value + step[axis]);
        if (!sites.has(`${next}`)) {
          sites.set(`${next}`, [next, (first + neighbours) % steps.length]);
        }
      }
    }
    const ball = Array.from(sites.values(), ([point]) => point).sort(
      (a, b) => Math.hypot(...a) - Math.hypot(...b),
    );
    for (const size of [0, 1, 7, 40, 150, 600].map((more) => provenPairs(name).length + more)) {
      const [pairs, bound] = [
        pairsIn(LATTICES[name], ball.slice(0, size)),
        packing.mostPairs(size),
      ];
      t.true(pairs <= bound && bound < 1.12 * pairs, `${size}: ${pairs}, ${bound}`);
    }
  });
}
