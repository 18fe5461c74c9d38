import test from 'ava';
import fc from 'fast-check';
import { loadKernelModules } from '../../../dist/shared/science/kernel/modules.js';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { ensembleOf } from '../../../dist/shared/science/stability/ensemble.js';
import { mapTableOf } from '../../../dist/shared/science/stability/map-table.js';
import { StabilityOfFolds } from '../../../dist/shared/science/stability/stability.js';
import { hasFewLevels } from '../../../dist/shared/science/stability/weighing.js';
import { ALL_LATTICES, longestWith } from '../../support/enumeration.js';
import { allOf } from '../../support/ensembles.js';

const modules = loadKernelModules();

const bothMethods = (ensemble) =>
  [mapTableOf(ensemble.circuit, ensemble.maps), undefined].map(
    (table) => new StabilityOfFolds(modules, { ...ensemble, table }),
  );

function assertSame(t, [counted, passed]) {
  counted.forEach(({ lnZ, deltaG, foldedFraction, ...exact }, at) => {
    t.like(passed[at], exact);
    for (const [name, value] of Object.entries({ lnZ, deltaG, foldedFraction })) {
      const error = Math.abs(value - passed[at][name]);
      t.true(error <= 1e-10 * Math.max(1, Math.abs(value)), `${name} is out by ${error}`);
    }
  });
}

const ENSEMBLES = [
  ...ALL_LATTICES.map((lattice) => [lattice, longestWith(lattice, 100_000)]),
  ['square', 25, [5, 5, 1]],
  ['cubic', 18, [3, 3, 2]],
];

for (const [lattice, residues, box] of ENSEMBLES) {
  test(`counting levels agrees with the circuit's pass: ${residues} on ${lattice}`, (t) => {
    const ensemble = allOf(lattice, residues, box);
    const methods = bothMethods(ensemble);
    const sequences = fc.array(
      fc.uint8Array({ max: 19, minLength: residues, maxLength: residues }),
      { minLength: 1, maxLength: 11 },
    );
    const property = fc.property(
      sequences,
      fc.constantFrom('hp', 'mj', 'mj96'),
      fc.constantFrom(1e-9, 0.3, 1, 50),
      (drawn, name, temperature) => {
        const model = builtInModel(name);
        t.true(hasFewLevels(model, ensemble.circuit));
        const kinds = drawn.map((one) => one.map((kind) => kind % model.alphabet.length));
        const weigh = (all, native) =>
          all.map((one) => one.stabilities(kinds, { model, temperature }, native?.(one)));
        const lowest = weigh(methods);
        assertSame(t, lowest);

        const [{ conformation }] = lowest[0];
        const native = (one) => one.native(conformation);
        assertSame(t, weigh(methods, native));
        // Among these folds alone, the native fold may be none of the competing ones.
        const others = lowest[0].slice(1).map((fold) => fold.conformation);
        const listed = others.length > 0 && ensembleOf(modules, LATTICES[lattice], others);
        if (listed?.circuit?.folds > 1) assertSame(t, weigh(bothMethods(listed), native));
      },
    );
    fc.assert(property, { numRuns: 15, seed: 20 });
  });
}

test('levels are counted only if every sum fits in 16 bits', (t) => {
  const fits = (contacts, mostContacts) => hasFewLevels({ contacts }, { mostContacts });
  t.deepEqual(
    [fits([-10_000, 10], 32), fits([-10_000, 10], 33), fits([-10_000, 1], 4), fits([0], 99)],
    [true, false, false, true],
  );
});
