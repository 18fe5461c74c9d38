// What more members are worth, in the steps that each must take. Steps are counted, not timed.

import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { once } from 'node:events';
import { specOf } from '../support/science.js';
import { curveOf, firstAtOrBelow, logSpaced, meanAt } from './by-steps.js';
import { instancesOf, printTable, seeds } from './measure.js';
import { writePlot } from './plot.js';
import { twoAtATime } from './runs.js';

/** Millions of steps for each member, by population. */
const MILLIONS = { 2: 64, 16: 48, 128: 4, 1024: 3 };
const PROTEINS = ['3NBM', '3MQO', '3MRO', '3PNX'];

if (!isMainThread) {
  const curve = curveOf(workerData, 1e6 * MILLIONS[workerData.population]);
  parentPort.postMessage(curve.map(([steps, energy]) => [steps / 1e6, energy]));
}

function curvesOf(population) {
  const runs = instancesOf(...PROTEINS).flatMap(({ sequence, lattice, energyModel: energy }) =>
    seeds(3).map((seed) => async () => {
      const spec = specOf({ sequence, lattice, energy, seed, population });
      const [curve] = await once(
        new Worker(new URL(import.meta.url), { workerData: spec }),
        'message',
      );
      return curve;
    }),
  );
  return twoAtATime(runs);
}

export async function populations() {
  const curves = {};
  for (const population of Object.keys(MILLIONS)) curves[population] = await curvesOf(population);
  const rows = [2, 16].flatMap((few) =>
    [1 / 4, 1 / 2, 1].map((part) => {
      const energy = meanAt(curves[few], part * MILLIONS[few]);
      const [slow, fast] = [few, 64 * few].map((size) => firstAtOrBelow(curves[size], energy));
      const unreached = [`over ${MILLIONS[64 * few]}`, '–'];
      return [`${few} → ${64 * few}`, energy, slow, ...(fast ? [fast, slow / fast] : unreached)];
    }),
  );
  printTable(
    'Millions of steps of each member to a mean energy',
    ['Members', 'Energy', 'Few', 'Many', 'Times fewer'],
    rows,
  );
  const series = Object.entries(curves).map(([population, own]) =>
    logSpaced(0.25, MILLIONS[population]).map((at) => [at, meanAt(own, at)]),
  );
  writePlot('proteins-by-population.svg', {
    axis: { label: 'Million steps of each member', ticks: [0.25, 1, 4, 16, 64] },
    legend: Object.keys(MILLIONS).map((population) => `${population} members`),
    panels: [{ title: 'Mean energy of 4 proteins', series }],
  });
}
