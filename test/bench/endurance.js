import { ROOT } from '../support/processes.js';
import { energyOn } from './by-steps.js';
import { memoryMb, printTable, unseenChain } from './measure.js';
import { timeCurve } from './runs.js';

/** One run on one thread, with the other core left for whatever is measured beside it. */
export async function endurance() {
  const minutes = [0.1, 0.5, 2, 7.5, 15, 22.5, 30];
  const memory = new Map();
  const watch = ({ pid }) => {
    for (const at of minutes) {
      setTimeout(() => memory.set(at, Math.round(memoryMb(pid))), 60_000 * at).unref();
    }
  };
  const chain = unseenChain('fcc', 'berrera', 500);
  const curve = await timeCurve(ROOT, chain, 1, 60 * minutes.at(-1) + 1, watch);
  printTable(
    'One run on 500 residues',
    ['Minutes', ...minutes],
    [
      ['Energy', ...minutes.map((at) => energyOn(curve, 60 * at))],
      ['Resident MB', ...minutes.map((at) => memory.get(at))],
    ],
  );
}
