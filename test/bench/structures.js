// Fits and folds beside real structures. STRUCTURES names a folder with entries such as 1ENH.pdb or 4RXN.cif.

import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { result } from '../support/processes.js';
import { randomSequence, randomStream } from '../support/science.js';
import { chainOf, randomTrace, toCifEntry, toPdbEntry } from '../support/structures.js';
import { inTurn, printTable, scratchFolder, timed } from './measure.js';

const ENTRIES = ['4RXN', '1ENH', '4PTI', '2IGD', '1UBQ'];
const MODELS = { cubic: 'mj', fcc: 'berrera' };

async function realEntries(folder) {
  const files = ENTRIES.flatMap(
    (entry) => readdirSync(folder).find((name) => name.startsWith(entry)) ?? [],
  );
  const cases = files.flatMap((file) => Object.entries(MODELS).map((model) => [file, ...model]));
  const rows = await inTurn(cases, async ([file, lattice, energy]) => {
    const given = [path.join(folder, file), '--lattice', lattice, '--energy', energy];
    const [fit, seconds] = await timed(() => result(['fit', ...given]));
    const fold = await result([
      'fold',
      fit.sequence,
      '--native',
      ...given,
      '--time',
      3,
      '--seed',
      1,
    ]);
    return [
      file.slice(0, 4),
      `${lattice} ${energy}`,
      seconds,
      ...[fit, fold].flatMap((one) => [one.energy, one.crmsd.toFixed(3), one.drmsd]),
    ];
  });
  const columns = ['Fit', 'Fold'].flatMap((kind) => [`${kind}: energy`, 'cRMSD', 'dRMSD']);
  printTable(
    'The nearest walk, and the lowest fold of 3 s',
    ['Entry', 'Model', 'Seconds to fit', ...columns],
    rows,
  );
}

export async function structures() {
  if (process.env.STRUCTURES) await realEntries(process.env.STRUCTURES);
  const random = randomStream(1);
  const chain = chainOf('A', randomSequence(random, AMINO_ACIDS, 500), randomTrace(random, 500));
  const file = path.join(scratchFolder(), 'entry');
  const fits = await inTurn(Object.keys(MODELS), async (lattice) => {
    writeFileSync(file, toCifEntry([chain]));
    const [{ crmsd }, seconds] = await timed(() => result(['fit', file, '--lattice', lattice]));
    return [lattice, seconds, crmsd];
  });
  printTable('A made-up globule of 500 residues', ['Lattice', 'Seconds', 'cRMSD'], fits);

  const water = {
    PDB: [
      toPdbEntry([chain]).replace('END\n', ''),
      'HETATM    1  O   HOH W   1       1.000   2.000   3.000  1.00  0.00           O\n',
    ],
    mmCIF: [
      toCifEntry([chain]).replace(/#\n$/, ''),
      'HETATM 1 O O . HOH W 2 . 1.000 2.000 3.000 1 0 1 W 1\n',
    ],
  };
  const cases = Object.keys(water).flatMap((format) =>
    [5, 50, 100].map((megabytes) => [format, megabytes]),
  );
  const reads = await inTurn(cases, async ([format, megabytes]) => {
    const [entry, line] = water[format];
    writeFileSync(file, entry + line.repeat((megabytes * 1e6) / line.length));
    return [
      format,
      megabytes,
      (await timed(() => result(['score', file, '--moves', 'F'.repeat(499)])))[1],
    ];
  });
  printTable('Reading that entry, padded with water', ['Format', 'MB', 'Seconds'], reads);
}
