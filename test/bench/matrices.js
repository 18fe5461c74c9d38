// Does swarm find its own temperatures? Its rival is the first release's Metropolis moves at the best of a
// sweep of fixed temperatures. The sweep is not charged for, and the winner runs on new seeds.

import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { toProtein } from '../../dist/shared/science/model/protein.js';
import { MATRIX_FAMILIES, randomProblem } from '../support/matrices.js';
import { LATTICES, randomStream, specOf } from '../support/science.js';
import { energyAfter } from './by-steps.js';
import { mean, printTable, seeds } from './measure.js';
import { buildRelease, RELEASES } from './release.js';

const STEPS = { sweep: 2e6, contest: 12e6 };
const TEMPERATURES = [0.1, 0.15, 0.22, 0.33, 0.5, 0.75, 1.1, 2, 4, 8, 30, 200];
/** The release's own mix of pulls, regrowth and rebridging. */
const MIXES = { cubic: [0.38, 0.62, 0], fcc: [0.25, 0.55, 0.2], square: [0.2, 0.8, 0] };

function lowestAt(kernels, spec, temperature, mostSteps) {
  const { calls } = kernels.boxed(toProtein(spec));
  const [pulls, regrowth, rebridging] = MIXES[spec.lattice].map((share) => share * 8000);
  calls.seedStream(spec.seed, 0, 0);
  calls.growWalk(2);
  calls.forgetLowest();
  for (let steps = 0; steps < mostSteps; steps += 8000) {
    calls.temperByPulls(pulls, temperature);
    calls.temperByRegrowth(regrowth, temperature);
    calls.temperByRebridging(rebridging, temperature);
  }
  return calls.lowestEnergy() / 1e6;
}

export async function matrices() {
  const science = pathToFileURL(path.join(buildRelease(RELEASES.first), 'test/support/science.js'));
  const { kernels } = await import(science);
  const random = randomStream(2027);
  const rows = MATRIX_FAMILIES.map((family) => [
    family,
    ...LATTICES.map((lattice) => {
      const { scale, ...problem } = randomProblem(family, random, 48);
      const specs = seeds(27).map((seed) => specOf({ ...problem, lattice, seed, population: 1 }));
      const [trials, contest] = [specs.slice(0, 3), specs.slice(3)];
      const fixed = (runs, temperature, steps) =>
        mean(runs.map((spec) => lowestAt(kernels, spec, 1e6 * scale * temperature, steps)));
      const sweep = TEMPERATURES.map((temperature) => fixed(trials, temperature, STEPS.sweep));
      const best = TEMPERATURES[sweep.indexOf(Math.min(...sweep))];
      const own = mean(contest.map((spec) => energyAfter(spec, STEPS.contest)));
      const pair = [own, fixed(contest, best, STEPS.contest)];
      return pair.map((energy) => (energy / scale).toFixed(2)).join(' / ');
    }),
  ]);
  printTable(
    'Mean energy of a 48-mer after 12 million steps: swarm / the best fixed temperature',
    ['Matrix', ...LATTICES],
    rows,
  );
}
