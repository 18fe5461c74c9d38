// What each part of swarm contributes. Work is counted in steps, so noise cannot sway the result.

import { SWARM_PARTS } from '../../dist/shared/science/search/job-spec.js';
import { search, specOf } from '../support/science.js';
import { energyAfter } from './by-steps.js';
import { instancesOf, mean, printTable, seeds, unseenChain } from './measure.js';

const POPULATION = 8;
const STEPS = 4e6;

function row(name, instances, runs) {
  const specs = instances.flatMap(({ sequence, lattice, energyModel: energy }) =>
    seeds(runs).map((seed) => specOf({ sequence, lattice, energy, seed, population: POPULATION })),
  );
  const brief = (without) => search({ ...specs[0], without, limits: { intervals: 6 } }).evaluations;
  const energy = (without) => mean(specs.map((spec) => energyAfter({ ...spec, without }, STEPS)));
  const isUsed = (part) => brief([part]) !== brief([]);
  return [name, energy([]), ...SWARM_PARTS.map((part) => (isUsed(part) ? energy([part]) : '–'))];
}

export function ablation() {
  printTable(
    'Mean energy of 8 members after 4 million steps each',
    ['Set', 'All parts', ...SWARM_PARTS.map((part) => `No ${part}`)],
    [
      row('berrera', instancesOf('berrera'), 2),
      row('cubic mj, 150', [unseenChain('cubic', 'mj', 150)], 12),
      row('cubic-long', instancesOf('cubic-long'), 2),
      row('fcc-casp', instancesOf('fcc-casp'), 2),
      row('square, 100', instancesOf('2D100a', '2D100b'), 6),
    ],
  );
}
