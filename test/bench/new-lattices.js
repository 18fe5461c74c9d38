// swarm beside replica exchange, on the lattices that the native baseline lacks. Both run on the same
// kernel and get the same steps. The exchange has pulls alone, and the best of three ladders.

import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { toProtein } from '../../dist/shared/science/model/protein.js';
import { possibleContacts } from '../../dist/shared/science/search/swarm/contacts.js';
import { energyScales } from '../../dist/shared/science/search/swarm/temperatures.js';
import { kernels, randomSequence, randomStream, search, specOf } from '../support/science.js';
import { mean, printTable, seeds } from './measure.js';

const STEPS = 20e6;
const [REPLICAS, LEG] = [5, 10_000];
const COLDEST = [0.25, 0.35, 0.5];

function exchange(spec, coldest) {
  const protein = toProtein(spec);
  const kernel = kernels.boxed(protein);
  const { calls } = kernel;
  const { contrast } = energyScales(possibleContacts(protein)).fine;
  const ladder = Array.from({ length: REPLICAS }, (_, rung) => coldest * contrast * 1.2 ** rung);
  calls.seedStream(spec.seed, 0, 0);
  const replicas = ladder.map(() => (calls.growWalk(2), kernel.chain()));
  let lowest = Infinity;
  for (let round = 0; round < STEPS / LEG / REPLICAS; round++) {
    ladder.forEach((temperature, rung) => {
      kernel.load(replicas[rung].conformation);
      calls.forgetLowest();
      calls.temperByPulls(LEG, temperature);
      replicas[rung] = kernel.chain();
      lowest = Math.min(lowest, calls.lowestEnergy());
    });
    for (let rung = round % 2; rung + 1 < REPLICAS; rung += 2) {
      const gain =
        (1 / ladder[rung] - 1 / ladder[rung + 1]) *
        (replicas[rung].energy - replicas[rung + 1].energy);
      if (calls.randomFraction() < Math.exp(gain)) {
        replicas.splice(rung, 2, replicas[rung + 1], replicas[rung]);
      }
    }
  }
  return lowest / 1e6;
}

export function newLattices() {
  const rows = ['triangular', 'bcc', 'diamond'].flatMap((lattice) =>
    Object.entries({ hp: 'HP', mj: AMINO_ACIDS }).map(([energy, letters]) => {
      const specs = seeds(4).map((seed) =>
        specOf({
          lattice,
          energy,
          seed,
          sequence: randomSequence(randomStream(2000 + seed), letters, 100),
          interval: STEPS / 200,
          limits: { intervals: 100 },
        }),
      );
      const rivals = COLDEST.map((coldest) => mean(specs.map((spec) => exchange(spec, coldest))));
      return [
        `${lattice} ${energy}`,
        mean(specs.map((spec) => search(spec).best[0].energy / 1e6)),
        Math.min(...rivals),
      ];
    }),
  );
  printTable(
    'Mean energy of four random 100-mers after 20 million steps',
    ['Model', 'swarm', 'Replica exchange'],
    rows,
  );
}
