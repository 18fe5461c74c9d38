// A minute on two cores for each protein, against the lowest folds that were known before.

import { ROOT } from '../support/processes.js';
import { instancesOf, inTurn, median, printTable, seeds } from './measure.js';
import { resultOf } from './runs.js';

/** From three runs of 11 s each of a prototype in C++ that annealed with guests. They are no optima. */
// prettier-ignore
const KNOWN = {
  '4RXN-maher': -174.455, '4RXN': -177.215, '1ENH': -161.779, '4PTI': -224.061, '2IGD': -193.989,
  '1YPA': -268.329, '1R69': -230.917, '1CTF': -245.075, '3MX7': -365.129, '3NBM': -474.495,
  '3MQO': -533.884, '3MRO': -526.611, '3PNX': -701.052,
};

const minute = (instance, seed, ...flags) =>
  resultOf(ROOT, instance, ['--threads', 2, '--time', 60, '--seed', seed, ...flags]);

function printFolds(instances, runs) {
  instances.forEach(({ id }, at) => {
    const [{ energy, moves }] = runs[at].toSorted((a, b) => a.energy - b.energy);
    console.log([id, energy, moves].join('\t'));
  });
}

/** A run stops as soon as it is at or below the known energy. */
export async function lowest() {
  const instances = instancesOf('berrera');
  const runs = await inTurn(instances, (instance) =>
    inTurn(seeds(3), (seed) => minute(instance, seed, `--target=${KNOWN[instance.id]}`)),
  );
  printTable(
    'Runs of at most a minute on two cores that reach the lowest known energy',
    ['Protein', 'Known', 'Hits', 'Median seconds'],
    instances.map(({ id }, at) => [
      id,
      String(KNOWN[id]),
      `${runs[at].filter(({ stopReason }) => stopReason === 'target').length}/3`,
      median(runs[at].map(({ seconds }) => seconds)),
    ]),
  );
  printFolds(instances, runs);
}

/** Whether the seeds agree on the shortest proteins, given the whole minute. */
export async function agreement() {
  const instances = instancesOf('berrera').filter(({ sequence }) => sequence.length <= 61);
  const runs = await inTurn(instances, (instance) =>
    inTurn(seeds(3), (seed) => minute(instance, seed)),
  );
  printTable(
    'Energy after a minute on two cores',
    ['Protein', 'Seed 1', 'Seed 2', 'Seed 3'],
    instances.map(({ id }, at) => [id, ...runs[at].map(({ energy }) => String(energy))]),
  );
  printFolds(instances, runs);
}
