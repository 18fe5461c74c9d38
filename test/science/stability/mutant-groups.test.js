import test from 'ava';
import fc from 'fast-check';
import { loadKernelModules } from '../../../dist/shared/science/kernel/modules.js';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { ensembleOf } from '../../../dist/shared/science/stability/ensemble.js';
import { StabilityOfFolds } from '../../../dist/shared/science/stability/stability.js';
import { allOf } from '../../support/ensembles.js';
import { ALL_LATTICES, longestWith } from '../../support/enumeration.js';
import { randomStream } from '../../support/science.js';

const modules = loadKernelModules();

/** Holds the mutants at some residues against those sequences, weighed one by one. */
function assertAsOneByOne(t, folds, kinds, conditions, native, residues = [...kinds.keys()]) {
  const freeEnergyOf = folds.mutants(kinds, conditions, native);
  const changes = residues.flatMap((residue) =>
    [1, 7, 19].map((shift) => [residue, (kinds[residue] + shift) % 20]),
  );
  const mutants = changes.map((change) => kinds.with(...change));
  folds.standings(mutants, conditions, native).forEach((expected, at) => {
    const { deltaG, foldedFraction } = freeEnergyOf(...changes[at]);
    const errors = [
      (deltaG - expected.deltaG) / Math.max(1, Math.abs(expected.deltaG)),
      (foldedFraction - expected.foldedFraction) / (expected.foldedFraction + 1e-300),
    ];
    t.true(Math.hypot(...errors) < 1e-9, `${changes[at]} is out by ${errors}`);
  });
}

for (const [lattice, residues, box] of [
  ...ALL_LATTICES.map((name) => [name, longestWith(name, 300_000)]),
  ['cubic', 18, [3, 3, 2]],
]) {
  test(`mutants by groups equal mutants one by one: ${residues} on ${lattice}`, (t) => {
    const all = new StabilityOfFolds(modules, allOf(lattice, residues, box));
    const property = fc.property(
      fc.array(fc.uint8Array({ max: 19, minLength: residues, maxLength: residues }), {
        minLength: 12,
      }),
      fc.constantFrom('mj', 'mj96', 'berrera'),
      // The coldest of these overflow the groups' sums, and the next nearly do.
      fc.constantFrom(1e-9, 0.02, 0.1, 0.2, 1, 50),
      (sequences, name, temperature) => {
        const conditions = { model: builtInModel(name), temperature };
        const [own, ...others] = all
          .stabilities(sequences, conditions)
          .map(({ conformation }) => conformation);
        // Among the other folds alone, the native fold may be none of the competing ones.
        const listed = new StabilityOfFolds(
          modules,
          ensembleOf(modules, LATTICES[lattice], others),
        );
        for (const folds of listed.ensemble.circuit.folds > 1 ? [all, listed] : [all]) {
          for (const kinds of sequences.slice(0, 2)) {
            assertAsOneByOne(t, folds, kinds, conditions, folds.native(own));
          }
        }
      },
    );
    fc.assert(property, { numRuns: 10, seed: 20 });
    t.false(all.groups.areTooMany);
  });
}

/** A walk that keeps near its start, so that each residue meets many partners. */
function crumpledWalk({ steps }, residues, random) {
  const taken = new Set(['0,0,0']);
  let end = [0, 0, 0];
  const walk = [];
  while (walk.length < residues - 1) {
    const [next] = steps
      .map((step, direction) => ({ direction, site: step.map((one, axis) => one + end[axis]) }))
      .filter(({ site }) => !taken.has(site.join()))
      .map((option) => ({ ...option, cost: Math.hypot(...option.site) + 3 * random() }))
      .sort((a, b) => a.cost - b.cost);
    if (!next) return crumpledWalk({ steps }, residues, random);
    taken.add((end = next.site).join());
    walk.push(next.direction);
  }
  return Uint8Array.from(walk);
}

test('listed folds with too many groups have their mutants weighed one by one', (t) => {
  const random = randomStream(5);
  const walks = Array.from({ length: 700 }, () => crumpledWalk(LATTICES.fcc, 40, random));
  const folds = new StabilityOfFolds(modules, ensembleOf(modules, LATTICES.fcc, walks));
  const kinds = Uint8Array.from({ length: 40 }, () => 20 * random());
  const conditions = { model: builtInModel('mj'), temperature: 1 };
  assertAsOneByOne(t, folds, kinds, conditions, folds.native(walks[0]), [0, 17, 39]);
  t.true(folds.groups.areTooMany);
});
