// npm run bench -- [BASELINE] [SECTION…]. docs/benchmarks.md explains each section.

import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import path from 'node:path';
import { ablation } from './ablation.js';
import { batches, largeBatches } from './batches.js';
import { builtInSets } from './built-in-sets.js';
import { responses } from './responses.js';
import {
  closeContests,
  denseFolds,
  fccCores,
  middleLengths,
  openFolds,
} from './against-release.js';
import { endurance } from './endurance.js';
import { agreement, lowest } from './lowest.js';
import { matrices } from './matrices.js';
import { pages } from './pages.js';
import { peers } from './peers.js';
import { populations } from './populations.js';
import { boxes, designs, stabilityRate, stabilityReach } from './stability.js';
import { structures } from './structures.js';
import { census, fccProofs, hardProofs, proofs, trees } from './proofs.js';
import { newLattices } from './new-lattices.js';
import { convergence, densities, honesty, melting } from './thermo.js';
import { answerCost, barrierCost, stalls } from './ceiling.js';
import { cores } from './cores.js';
import { barrier, failover, takeover, throughput } from './cluster.js';
import { optimum, pulls } from './against-baseline.js';
import { baselineRunner, scratchFolder } from './measure.js';
import { footprint, lengths, threads } from './one-machine.js';

const WITH_BASELINE = { pulls, optimum };
const SECTIONS = {
  ...WITH_BASELINE,
  'open-folds': openFolds,
  'dense-folds': denseFolds,
  'close-contests': closeContests,
  'middle-lengths': middleLengths,
  'fcc-cores': fccCores,
  sets: builtInSets,
  lowest,
  agreement,
  endurance,
  threads,
  footprint,
  lengths,
  throughput,
  barrier,
  'barrier-cost': barrierCost,
  'answer-cost': answerCost,
  stalls,
  takeover,
  failover,
  batches,
  'large-batches': largeBatches,
  responses,
  structures,
  ablation,
  populations,
  peers,
  matrices,
  pages,
  cores,
  proofs,
  'hard-proofs': hardProofs,
  'fcc-proofs': fccProofs,
  trees,
  census,
  densities,
  honesty,
  melting,
  convergence,
  'new-lattices': newLattices,
  stability: stabilityRate,
  'stability-reach': stabilityReach,
  designs,
  boxes,
};
/** The others take several minutes each. */
const USUAL = [
  'open-folds',
  'pulls',
  'optimum',
  'threads',
  'footprint',
  'lengths',
  'throughput',
  'barrier',
  'failover',
];

const args = process.argv.slice(2);
const named = args.filter((arg) => arg in SECTIONS);
const [program, ...strays] = args
  .filter((arg) => !(arg in SECTIONS))
  .map((arg) => path.resolve(process.env.INIT_CWD ?? '.', arg));
if (strays.length > 0 || (program && !existsSync(program))) {
  console.error(
    `give the path of the baseline program, and any of: ${Object.keys(SECTIONS).join(', ')}`,
  );
  process.exit(2);
}

const directory = scratchFolder();
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
for (const name of named.length > 0 ? named : USUAL) {
  if (name in WITH_BASELINE && !program) {
    console.log(`Skipped "${name}": it needs the path of a baseline program.\n`);
  } else await SECTIONS[name](program && baselineRunner(program, directory));
}
