import path from 'node:path';
import test from 'ava';
import { jsonLines, result, scratch, startProgram, succeeds } from '../support/processes.js';

/** Debian's packages install for the system's Python, which need not be the one on PATH. */
const PYTHON = process.env.SYSTEM_PYTHON ?? '/usr/bin/python3';
const AMINO_ACIDS =
  'ALA CYS ASP GLU PHE GLY HIS ILE LYS LEU MET ASN PRO GLN ARG SER THR VAL TRP TYR'.split(' ');

for (const [lattice, sequence, residues] of [
  ['fcc', 'ACDEFGHIKLMNPQRSTVWY'.repeat(3), Array(3).fill(AMINO_ACIDS).flat()],
  ['cubic', 'HHP'.repeat(10), Array(10).fill(['LEU', 'LEU', 'HIS']).flat()],
  ['square', 'HP', ['LEU', 'HIS']],
]) {
  test(`gemmi and PyMOL read the right residues and n − 1 bonds: ${lattice}`, async (t) => {
    const out = scratch(t);
    const input = `>;it's_a_"name" ${'loop_ é '.repeat(20)}\n${sequence}\n`;
    await result(['fold', '-', '--lattice', lattice, '--max-intervals', 5, '--out', out], {
      input,
    });
    const bonds = residues.slice(1).map((_, bond) => [bond + 1, bond + 2]);
    for (const file of ['fold.pdb', 'fold.cif']) {
      const [read] = jsonLines(
        await succeeds(startProgram(PYTHON, ['test/cli/outside_readers.py', path.join(out, file)])),
      );
      t.deepEqual(
        read,
        { gemmi: { residues, bondLengths: [3.8] }, pymol: { residues, bonds } },
        file,
      );
    }
  });
}
