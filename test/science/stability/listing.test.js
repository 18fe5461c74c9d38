import test from 'ava';
import { stability } from 'firefold';
import { loadKernelModules } from '../../../dist/shared/science/kernel/modules.js';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { Listing, PartLister } from '../../../dist/shared/science/stability/listing.js';
import { StabilityOfFolds } from '../../../dist/shared/science/stability/stability.js';
import { allOf } from '../../support/ensembles.js';
import { ALL_LATTICES, longestWith } from '../../support/enumeration.js';
import { randomStream } from '../../support/science.js';

const inOnePart = (parts) => [{ ...parts[0], end: parts.at(-1).end }];
const backwardsOneByOne = (parts) =>
  Array.from({ length: parts.at(-1).end }, (_, first) => ({
    ...parts[0],
    first,
    end: first + 1,
  })).reverse();

for (const [lattice, residues, box] of [
  ...ALL_LATTICES.map((name) => [name, longestWith(name, 300_000)]),
  ['cubic', 16, [3, 3, 2]],
]) {
  test(`how a listing is cut changes no digit: ${residues} on ${lattice}`, (t) => {
    const random = randomStream(residues);
    const sequences = Array.from({ length: 9 }, () =>
      Uint8Array.from({ length: residues }, () => 20 * random()),
    );
    const [whole, merged] = [inOnePart, backwardsOneByOne].map((recut) => {
      const ensemble = allOf(lattice, residues, box, recut);
      const folds = new StabilityOfFolds(loadKernelModules(), ensemble);
      const conditions = { model: builtInModel('mj'), temperature: 1 };
      return [ensemble.circuit.folds, ensemble.maps, folds.stabilities(sequences, conditions)];
    });
    t.deepEqual(merged, whole);
  });
}

test.serial('threads share a listing, and an abort ends it and keeps none of it', async (t) => {
  const options = { lattice: 'square', threads: 3 };
  const sequence = 'P'.repeat(20);
  const stop = new AbortController();
  const aborted = stability(sequence, { ...options, signal: stop.signal });
  setImmediate(() => stop.abort());
  await t.throwsAsync(aborted, { name: 'AbortError', any: true });
  const { competingFolds, degeneracy } = await stability(sequence, options);
  // Only the straight walks have a mirror image that is themselves. OEIS A001411 has the count.
  t.is(8 * competingFolds - 4, 335_116_620);
  t.is(degeneracy, String(competingFolds));
});

test('a narrow box may have more compact folds than a thick one', (t) => {
  const listingOf = (lattice, ...rest) =>
    new Listing(loadKernelModules(), LATTICES[lattice], ...rest);
  t.true(listingOf('cubic', 36, [9, 2, 2]).parts.length > 1);
  t.true(listingOf('square', 38, [10, 4, 1]).parts.length > 1);
  t.throws(() => listingOf('cubic', 32, [4, 4, 2]), { message: /limit is about 2.20M folds/ });
});

test('a listing that outgrows its memory is refused, with or without a box', (t) => {
  for (const box of [undefined, [4, 4, 1]]) {
    const listing = new Listing(loadKernelModules(), LATTICES.square, 14, box, 1000);
    const lister = new PartLister(loadKernelModules(), listing.parts[0]);
    t.throws(() => listing.parts.forEach((part) => listing.add(lister.trieOf(part))), {
      message: /the limit is 2 GB of memory.*--among/,
    });
  }
});
