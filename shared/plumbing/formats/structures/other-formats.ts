// Structure formats that Firefold does not read, so that a refusal can name them.

import { InputError } from '../../../errors.js';

const REMEDIES: [format: string, pattern: RegExp, remedy: string][] = [
  [
    'a GROMACS .gro file',
    /^(?:.*\n)? *\d+ *\n *\d+[A-Za-z]\w* +\S+ *\d*(?: *-?\d+\.\d+){3}/,
    'convert it with "gmx editconf -f FILE.gro -o FILE.pdb"',
  ],
  [
    'a CHARMM coordinate file',
    /^(?:\*.*\n)+ *\d+ *(?:EXT *)?\n *\d+ +\d+ +[A-Z]/,
    'have CHARMM write it as PDB',
  ],
  ['a PSF topology', /^PSF\b.*\n\s*\d+ !NTITLE/, 'give the PDB file that goes with it'],
  ['an Amber topology', /^%VERSION.*\n%FLAG/, 'make a PDB file with ambpdb or cpptraj'],
  ['a Tripos mol2 file', /^@<TRIPOS>MOLECULE/m, 'save it as PDB or mmCIF'],
  ['a PDBML file', /<PDBx:datablock\b/, 'download the entry as mmCIF'],
];

export function refuseOtherFormats(text: string): void {
  const start = text.slice(0, 2000);
  const [format, , remedy] = REMEDIES.find(([, pattern]) => pattern.test(start)) ?? [];
  if (format) throw new InputError(`it is ${format}, which Firefold does not read; ${remedy}`);
}
