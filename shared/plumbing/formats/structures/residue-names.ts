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
export const END_GROUPS = ['ACE', 'NH2', 'NME', 'FOR'];

/** `parents` are the entry's own word on its modified residues. Undefined for no known amino acid. */
export function letterOf(name: string, parents: ReadonlyMap<string, string>): string | undefined {
  return oneLetterCode(name) ?? oneLetterCode(parents.get(name) ?? '') ?? LETTERS.get(name);
}
