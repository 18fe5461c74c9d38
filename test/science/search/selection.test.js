import test from 'ava';
import { swarm } from '../../../dist/shared/science/search/swarm/swarm.js';
import {
  BY_FOLD,
  chooseCopies,
  UNRANKED,
} from '../../../dist/shared/science/search/swarm/selection.js';
import { intervalsOf, search, sequenceOf, specOf } from '../../support/science.js';

const protein = (id, fields) =>
  specOf({ sequence: sequenceOf(id), lattice: 'fcc', energy: 'berrera', ...fields });
const league = (number, ...energies) => energies.map((energy) => ({ league: number, energy }));

test('the brightest quarter of a league replaces the rest of it, and nobody else', (t) => {
  const members = [...league(1, 5, 2, 7, 1, 4, 3, 8, 6), UNRANKED, ...league(2, 9, -9)];
  t.deepEqual(
    chooseCopies(members).map(({ original, replaced }) => `${original}>${replaced}`),
    ['3>5', '1>4', '3>0', '1>7', '3>2', '1>6', '10>9'],
  );
});

test('of members that are ranked by their folds, only the dimmest eighth is replaced', (t) => {
  t.deepEqual(chooseCopies(league(BY_FOLD, 2, 1)), []);
  t.deepEqual(chooseCopies(league(BY_FOLD, 2, 8, 1, 3, 4, 5, 6, 7)), [
    { original: 2, replaced: 1 },
  ]);
});

test('a copy keeps its own index, and parts from its original in the next interval', (t) => {
  const [first, second] = intervalsOf(protein('1CTF', { population: 4, limits: { intervals: 2 } }));
  const memories = (members) => new Set(members.map(({ memory }) => memory.join())).size;
  t.deepEqual(
    first.progress.members.map(({ index }) => index),
    [0, 1, 2, 3],
  );
  t.is(memories(first.progress.members), 1);
  t.is(memories(second.outcomes.map(({ member }) => member)), 4);
});

test('attraction lowers what a population reaches in the same steps', (t) => {
  const reached = (without) =>
    [1, 2, 3].reduce((sum, seed) => {
      const spec = protein('3PNX', { seed, without, population: 16, limits: { intervals: 28 } });
      return sum + search(spec).best[0].energy / 3e6;
    }, 0);
  t.true(reached([]) < reached(['attraction']) - 4);
});

test('intervals start short and grow to a length in proportion to the population', (t) => {
  for (const job of [protein('3NBM'), specOf({ sequence: sequenceOf('3D103') })]) {
    const steps = (population, interval) => swarm.defaultSteps(job, interval, population);
    t.true(steps(2048, 0) < 50_000);
    t.is(steps(2, 1e6), 3e6);
    t.is(steps(4096, 1e6), 4 * steps(1024, 1e6));
    t.true(steps(1024, 400) > 4e7);
  }
});
