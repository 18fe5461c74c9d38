// The built-in sets beside the release, on one thread each. One run's time scatters by a factor of
// three, so each set is run in blocks of fresh seeds, and the blocks give the error of its figure.

import { jsonLines, ROOT, startProgram, succeeds } from '../support/processes.js';
import { geometricMean, inTurn, mean, printTable, seeds, withError } from './measure.js';
import { buildRelease, RELEASES } from './release.js';

const BLOCKS = 8;
/** By set: runs of each instance in a block, and the seconds at which a miss is counted. */
const SETS = {
  'hp48-cubic': [10, 3],
  'hp48-fcc': [50, 3],
  mj48: [15, 3],
  'fcc-long': [3, 3],
  'fcc-casp': [2, 2],
  square: [3, 1],
  'cubic-long': [2, 2],
};
/** The time limits for the set berrera, each with the runs of a protein in a block. */
const BERRERA = [
  [0.4, 2],
  [2, 1],
];

async function benchOf(root, set, flags) {
  const command = [`${root}/dist/cli/bin.js`, 'bench', set, '--threads', 1, '--json', ...flags];
  return jsonLines(await succeeds(startProgram(process.execPath, command)));
}

/** For each block, the rows of each side. The sides run at once, so the machine treats them alike. */
function inBlocks(roots, set, runs, flags) {
  return inTurn(seeds(BLOCKS), (block) => {
    const all = ['--runs', runs, '--seed', 1 + (block - 1) * runs, ...flags];
    return Promise.all(roots.map((root) => benchOf(root, set, all)));
  });
}

async function timesOf(roots, set, [runs, seconds]) {
  const blocks = await inBlocks(roots, set, runs, ['--time', seconds]);
  const secondsOf = (rows) =>
    geometricMean(
      rows.map(
        ({ hits, secondsToTarget }) =>
          (secondsToTarget ?? 1) ** (hits / runs) * seconds ** (1 - hits / runs),
      ),
    );
  const sides = [0, 1].flatMap((side) => {
    const rows = blocks.flatMap((block) => block[side]);
    const hits = rows.reduce((sum, row) => sum + row.hits, 0);
    return [secondsOf(rows), `${hits}/${runs * rows.length}`];
  });
  const logRatios = blocks.map(([theirs, own]) => Math.log(secondsOf(theirs) / secondsOf(own)));
  return [set, ...sides, ...withError(logRatios).map(Math.exp)];
}

async function energiesOf(roots, [seconds, runs]) {
  const blocks = await inBlocks(roots, 'berrera', runs, ['--time', seconds, '--past-reference']);
  const energyOf = (rows) => mean(rows.map(({ meanEnergy }) => meanEnergy));
  return [
    seconds,
    ...[0, 1].map((side) => energyOf(blocks.flatMap((block) => block[side]))),
    ...withError(blocks.map(([theirs, own]) => energyOf(theirs) - energyOf(own))),
  ];
}

export async function builtInSets() {
  const roots = [buildRelease(), ROOT];
  const range = ['Less 2 errors', 'Plus 2 errors'];
  printTable(
    'Seconds to the reference, with a miss counted as the limit',
    ['Set', RELEASES.latest, 'Hits', 'Here', 'Hits', 'Times sooner', ...range],
    await inTurn(Object.entries(SETS), ([set, plan]) => timesOf(roots, set, plan)),
  );
  printTable(
    'Mean energy of the set berrera',
    ['Seconds', RELEASES.latest, 'Here', 'Lower by', ...range],
    await inTurn(BERRERA, (plan) => energiesOf(roots, plan)),
  );
}
