import test from 'ava';
import fc from 'fast-check';
import { energyOf } from '../../../dist/shared/science/model/scorer.js';
import {
  bondedPairs,
  LATTICES,
  proteinOf,
  randomSequence,
  randomStream,
  threadingKernel,
} from '../../support/science.js';

const cases = fc
  .tuple(fc.constantFrom(...LATTICES), fc.integer({ min: 8, max: 120 }), fc.nat())
  .map(([lattice, length, seed]) => {
    const sequence = `HH${randomSequence(randomStream(seed), 'HHP', length)}`;
    return { lattice, sequence, seed };
  });

test('the census never rejects the core of a real fold, and counts its contacts', (t) => {
  const property = fc.property(cases, ({ lattice, sequence, seed }) => {
    const { calls } = threadingKernel(sequence, lattice);
    calls.seedStream(seed, 0, 0);
    calls.growWalk(2);
    calls.temperByRegrowth(100_000, 3e5);
    calls.adoptChain();
    t.is(calls.shortfall(0), 0);
    t.is(1e6 * (bondedPairs(sequence) - calls.contactsOfCore()), calls.chainEnergy());
  });
  fc.assert(property, { numRuns: 200 });
});

test('the census rejects a ball that would bury an H with a P beside it', (t) => {
  const { calls } = threadingKernel('HP'.repeat(100), 'fcc');
  calls.seedStream(1, 0, 0);
  calls.accreteCore();
  t.true(calls.shortfall(0) > 0);
});

test('a route that threading calls valid is a fold with the contacts that it claims', (t) => {
  let threaded = 0;
  const property = fc.property(cases, ({ lattice, sequence, seed }) => {
    const { calls, bonds } = threadingKernel(sequence, lattice);
    calls.seedStream(seed, 0, 0);
    calls.accreteCore();
    calls.threadAfresh();
    const contacts = calls.thread(300_000, 1);
    if (contacts < 0) return;
    threaded++;
    t.is(
      energyOf(proteinOf(sequence, lattice, 'hp'), bonds),
      1e6 * (bondedPairs(sequence) - contacts),
    );
  });
  fc.assert(property, { numRuns: 100 });
  t.true(threaded > 50);
});
