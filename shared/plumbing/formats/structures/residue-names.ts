// The letter for a residue's name in a structure file.

import { oneLetterCode } from '../../../science/model/residues.js';

/** Common modified residues, and the names that force fields give to protonation states. */
const VARIANTS: Record<string, string> = {
  A: 'AIB DAL ORN ABA',
  B: 'ASX',
  C: 'CSO CSD CSX CME OCS CAS SMC YCM CSS CYX CYM',
  D: 'ASH IAS',
  E: 'GLH CGU',
  H: 'HID HIE HIP HSD HSE HSP HIC NEP',
  K: 'MLY M3L MLZ ALY KCX LLP LYN',
  L: 'NLE MLE',
  M: 'MSE FME SME OMT',
  O: 'PYL',
  P: 'HYP DPR',
  Q: 'PCA',
  S: 'SEP',
  T: 'TPO',
  U: 'SEC',
  X: 'UNK',
  Y: 'PTR TYS',
  Z: 'GLX',
};

const LETTERS = new Map(
  Object.entries(VARIANTS).flatMap(([letter, names]) =>
    names.split(' ').map((name) => [name, letter]),
  ),
);

/** Groups that a deposited sequence may list at its ends. */
export const END_GROUPS = ['ACE', 'NH2', 'NME', 'NMA', 'NHE', 'FOR'];

/** `parents` are the entry's own word on its modified residues. Undefined for no known amino acid. */
export function letterOf(name: string, parents: ReadonlyMap<string, string>): string | undefined {
  return oneLetterCode(name) ?? oneLetterCode(parents.get(name) ?? '') ?? LETTERS.get(name);
}

/**
 * From the four columns of a PDB file. Amber puts N or C before the name at a chain's ends, as in NLEU,
 * and GROMACS a letter after it, as in LYSH.
 */
export function plainName(columns: string): string {
  const rest = columns.slice(1);
  const isTerminal = /^[NC]\w{3}$/.test(columns) && !oneLetterCode(columns.slice(0, 3));
  return isTerminal && letterOf(rest, new Map()) ? rest : columns.slice(0, 3).trim();
}
