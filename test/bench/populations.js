// What more members are worth, in the steps that each must take. Steps are counted, not timed.
//
// A large population is costly to run, so it runs once, and one member then gets ever more steps until
// it reaches the same mean energy.

import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { search, specOf } from '../support/science.js';
import { limitFor } from './by-steps.js';
import { inTurn, mean, printTable, seeds, unseenChain } from './measure.js';
import { twoAtATime } from './runs.js';

/** A lattice, an energy model, the residues, the chains, and the steps of each of 256 members. */
const CASES = [
  ['cubic', 'mj', 100, 6, 2e6],
  ['cubic', 'mj', 400, 4, 4e6],
  ['cubic', 'mj', 2000, 2, 8e6],
  ['fcc', 'berrera', 100, 6, 2e6],
  ['fcc', 'berrera', 400, 4, 4e6],
  ['fcc', 'berrera', 2000, 2, 8e6],
  ['square', 'mj', 400, 4, 4e6],
];
/** By population, its steps as a multiple of those in CASES. */
const MULTIPLES = { 16: 4, 256: 1 };

if (!isMainThread) {
  // The clock counts steps, so the run fits itself to them as it would to a time.
  parentPort.postMessage(search(workerData, ({ steps }) => steps).best[0].energy / 1e6);
}

async function meanEnergy([lattice, energy, length, chains], population, steps) {
  const runs = seeds(chains).map((seed) => async () => {
    const { sequence } = unseenChain(lattice, energy, length, 200 + seed);
    const spec = specOf({
      sequence,
      lattice,
      energy,
      seed,
      population,
      limits: { seconds: steps },
    });
    const [reached] = await once(
      new Worker(new URL(import.meta.url), { workerData: spec }),
      'message',
    );
    return reached;
  });
  return mean(await twoAtATime(runs));
}

async function rowOf(model) {
  const baseSteps = model.at(-1);
  const many = await inTurn(Object.entries(MULTIPLES), async ([population, multiple]) => ({
    steps: multiple * baseSteps,
    energy: await meanEnergy(model, Number(population), multiple * baseSteps),
  }));
  const lowest = Math.min(...many.map(({ energy }) => energy));
  const alone = [];
  for (let multiple = 1; multiple <= 256 && !(alone.at(-1)?.[1] <= lowest); multiple *= 4) {
    alone.push([multiple * baseSteps, await meanEnergy(model, 1, multiple * baseSteps)]);
  }
  const cells = many.flatMap(({ steps, energy }) => {
    const { limit, sign } = limitFor(alone, energy);
    return [steps / 1e6, energy, `${sign}${(limit / steps).toFixed(1)}`];
  });
  return [model.slice(0, 3).join(' '), ...cells];
}

export async function populations() {
  const columns = Object.keys(MULTIPLES).flatMap((size) => [
    `${size} members: million steps each`,
    'Energy',
    'Times sooner',
  ]);
  printTable(
    'How much sooner than one member a population reaches an energy',
    ['Model', ...columns],
    await inTurn(CASES, rowOf),
  );
}
