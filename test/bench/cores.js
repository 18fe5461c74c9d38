// How dense a core can be without the chain. Every fold's core passes the census, so a fold can
// beat these only if annealing has missed a denser core.

import { bondedPairs, threadingKernel } from '../support/science.js';
import { instancesOf, printTable, seeds } from './measure.js';

const ANNEALS = 100;

export function cores() {
  const rows = instancesOf('fcc-casp').map(({ id, sequence, lattice, reference }) => {
    const { calls } = threadingKernel(sequence, lattice);
    const energies = seeds(ANNEALS).map((seed) => {
      calls.seedStream(seed, 0, 0);
      calls.accreteCore();
      let lowest = 0;
      for (let stage = 0; stage < 200; stage++) {
        calls.annealCore(20_000, 0.33 - 0.001 * stage, 0);
        if (calls.shortfall(0) === 0) {
          lowest = Math.min(lowest, bondedPairs(sequence) - calls.contactsOfCore());
        }
      }
      return lowest;
    });
    const best = Math.min(...energies);
    return [id, reference, best, energies.filter((energy) => energy === best).length];
  });
  printTable(
    'The densest cores that pass the census',
    ['Instance', 'Reference', 'Energy if filled', `Anneals of ${ANNEALS} that found it`],
    rows,
  );
}
