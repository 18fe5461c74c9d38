// Against prospr's branch and bound. PROSPR names a folder with its compiled module, prospr_core.

import { exact } from '../../dist/library/index.js';
import { startProgram, succeeds } from '../support/processes.js';
import { inTurn, median, printTable, seeds, timed, unseenChain } from './measure.js';

const { PROSPR, PYTHON = 'python3' } = process.env;
const MOST_SECONDS = 10;
const SCRIPT = `import signal, sys, time
from prospr_core import Protein, depth_first_bnb
signal.alarm(${MOST_SECONDS})
protein = Protein(sys.argv[1], dim=int(sys.argv[2]), model="HP")
start = time.perf_counter()
depth_first_bnb(protein, "reach_prune")
print(time.perf_counter() - start, protein.score)`;

/** Its seconds and energy; a run that is cut off counts as the limit, with no energy. */
async function prospr({ sequence, lattice }) {
  const args = ['-c', SCRIPT, sequence, lattice === 'square' ? 2 : 3];
  const run = startProgram(PYTHON, args, { env: { PYTHONPATH: PROSPR } });
  await run.ended;
  if (run.child.signalCode === 'SIGALRM') return [MOST_SECONDS];
  return (await succeeds(run)).split(' ').map(Number);
}

export async function peers() {
  if (!PROSPR) return console.log('Skipped "peers": it needs PROSPR.\n');
  const cases = [
    ['square', 20],
    ['square', 24],
    ['cubic', 14],
  ];
  const rows = await inTurn(cases, async ([lattice, length]) => {
    const runs = await inTurn(seeds(5), async (salt) => {
      const chain = unseenChain(lattice, 'hp', length, salt);
      const [{ energy }, seconds] = await timed(() =>
        exact(chain.sequence, { lattice, threads: 1 }),
      );
      const [theirSeconds, theirEnergy] = await prospr(chain);
      return {
        seconds,
        theirSeconds,
        agrees: theirEnergy === energy,
        differs: (theirEnergy ?? energy) !== energy,
      };
    });
    const [own, theirs] = ['seconds', 'theirSeconds'].map((field) =>
      median(runs.map((run) => run[field])),
    );
    const longest = Math.max(...runs.map(({ seconds }) => seconds));
    return [
      lattice,
      length,
      own,
      longest,
      theirs,
      theirs / own,
      ...['agrees', 'differs'].map((field) => runs.filter((run) => run[field]).length),
    ];
  });
  printTable(
    `Seconds to a proof of five random HP chains on one thread; prospr has ${MOST_SECONDS} s`,
    [
      'Lattice',
      'Residues',
      'Median',
      'Longest',
      "prospr's median",
      'Ratio',
      'Same energy',
      'Another energy',
    ],
    rows,
  );
}
