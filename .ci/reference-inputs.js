// Tries the command on a folder of reference inputs and real structures, which are not in this repository.

import path from 'node:path';
import { firefold, jsonLines, result } from '../test/support/processes.js';
import { readTsv } from '../test/support/tables.js';
import { check, report } from './checks.js';

const inFolder = (...names) => path.join(process.argv[2], ...names);

const cases = ['inputs', 'inputs/resaved'].flatMap((folder) =>
  readTsv(inFolder(folder, 'cases.tsv')).map((row) => ({ ...row, folder })),
);
for (const { folder, file, command, sequences, energy, message_names: names } of cases) {
  const limit = command.startsWith('fold') ? ['--max-intervals', 1] : [];
  const { stdout, stderr } = await firefold([...command.split(' '), ...limit, '--json'], {
    cwd: inFolder(folder),
  });
  const results = jsonLines(stdout);
  if (sequences) check(file, results.map(({ sequence }) => sequence).join(' ') === sequences);
  if (energy) check(file, results[0]?.energy === Number(energy));
  // The file's own name must not pass for the message.
  if (names) check(file, new RegExp(names, 'i').test(stderr.replaceAll(file, '')));
}

const fits = new Map();
async function fitOf(file, lattice) {
  const key = `${file} ${lattice}`;
  if (!fits.has(key)) {
    fits.set(key, await result(['fit', inFolder('data/structures', file), '--lattice', lattice]));
  }
  return fits.get(key);
}

const index = readTsv(inFolder('data/structures/index.tsv'));
for (const { file, residues_with_coordinates: residues } of index) {
  const { sequence, moves } = await fitOf(file, 'cubic');
  check(`the residues of ${file}`, sequence === residues);
  const twin = index.find(
    (other) => other.file !== file && other.file === file.replace('.pdb', '.cif'),
  );
  if (twin) {
    check(
      `the same fit of ${file} and ${twin.file}`,
      moves === (await fitOf(twin.file, 'cubic')).moves,
    );
  }
}
for (const { entry, lattice, crmsd } of readTsv(inFolder('data/latfit.tsv'))) {
  const { file } = index.find((row) => row.file.startsWith(entry));
  check(`the ${lattice} fit of ${entry}`, (await fitOf(file, lattice)).crmsd <= Number(crmsd));
}

report();
