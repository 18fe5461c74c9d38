// Compares stabilities with a folder of tables that is not in this repository.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { stability } from 'firefold';
import { readTsv } from '../test/support/tables.js';
import { check, report } from './checks.js';

const fileNamed = (name) => path.join(process.argv[2], name);
const isNear = (found, expected, tolerance) => Math.abs(found / Number(expected) - 1) < tolerance;

for (const row of readTsv(fileNamed('stability.tsv'))) {
  const { lattice, box, matrix: energy, temperature, sequence } = row;
  const found = await stability(sequence, { lattice, box: box || undefined, energy, temperature });
  check(
    `the stability of ${sequence}`,
    found.energy === Number(row.energy) &&
      found.degeneracy === row.degeneracy &&
      isNear(found.lnZ, row.ln_z, 1e-10) &&
      isNear(found.foldedFraction, row.folded_fraction, 1e-9),
  );
}

const among = readFileSync(fileNamed('cube27-subset.txt'), 'utf8');
for (const { moves, sequence, ...row } of readTsv(fileNamed('cube27-pnat.tsv'))) {
  const all = await stability(sequence, { moves, energy: 'mj96', box: '3x3x3' });
  const some = await stability(sequence, { moves, energy: 'mj96', among });
  check(
    `${sequence} among all folds of the cube`,
    all.energy === Number(row.energy) && isNear(all.foldedFraction, row.among_all, 1e-8),
  );
  // Some of these were published with six digits.
  check(`${sequence} among the subset`, isNear(some.foldedFraction, row.among_subset, 1e-5));
}
report();
