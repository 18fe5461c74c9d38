// Compares counts, densities of states and packings with a folder of tables that is not in this repository.

import path from 'node:path';
import { LATTICES } from '../dist/shared/science/lattices/lattices.js';
import { result } from '../test/support/processes.js';
import { readTsv } from '../test/support/tables.js';
import { check, report } from './checks.js';

const rowsOf = (name) => readTsv(path.join(process.argv[2], name));
const levelsOf = async (sequence, lattice) =>
  (await result(['thermo', sequence, '--lattice', lattice, '--exact'])).levels;

for (const { lattice, sequence, energy, degeneracy } of rowsOf('degeneracies.tsv')) {
  const found = await result(['exact', sequence, '--lattice', lattice, '--count']);
  check(
    `the ${lattice} count of ${sequence}`,
    found.energy === Number(energy) && found.degeneracy === degeneracy,
  );
}

const densities = rowsOf('exact-densities.tsv');
for (const { lattice, sequence } of densities.filter(({ energy }) => energy === '0')) {
  const own = densities.filter((row) => row.lattice === lattice && row.sequence === sequence);
  const found = (await levelsOf(sequence, lattice))
    .map(({ energy, count }) => `${energy} ${count}`)
    .reverse();
  check(
    `the ${lattice} density of ${sequence}`,
    String(found) === String(own.map((row) => `${row.energy} ${row.conformations}`)),
  );
}

for (const lattice of Object.keys(LATTICES)) {
  const { bonds, walks } = rowsOf('walk-counts.tsv').findLast(
    (row) => row.lattice === lattice && row.walks < 2e9,
  );
  const [{ count }] = await levelsOf('P'.repeat(Number(bonds) + 1), lattice);
  check(`the ${lattice} walks of ${bonds} bonds`, count === walks);
}

const packings = [
  ...rowsOf('proven-contacts.tsv'),
  ...rowsOf('core-contacts.tsv').filter(({ lattice }) => lattice !== 'fcc'),
];
for (const lattice of new Set(packings.map((row) => row.lattice))) {
  const rows = packings.filter((row) => row.lattice === lattice);
  check(
    `the most contacts of ${rows.length} sizes on the ${lattice} lattice`,
    rows.every(
      (row) => LATTICES[lattice].packing.mostPairs(Number(row.sites)) === Number(row.most_contacts),
    ),
  );
}
report();
