/** The twenty amino acids: three-letter codes by one-letter code. */
// prettier-ignore
export const THREE_LETTER_CODES: Readonly<Record<string, string>> = {
  A: 'ALA', C: 'CYS', D: 'ASP', E: 'GLU', F: 'PHE', G: 'GLY', H: 'HIS', I: 'ILE', K: 'LYS', L: 'LEU',
  M: 'MET', N: 'ASN', P: 'PRO', Q: 'GLN', R: 'ARG', S: 'SER', T: 'THR', V: 'VAL', W: 'TRP', Y: 'TYR',
};

export const AMINO_ACIDS = Object.keys(THREE_LETTER_CODES).join('');

/** The amino acids that the literature on the FCC lattice counts as H. */
export const DEFAULT_HYDROPHOBIC = 'GAPVLIMFYW';

export function oneLetterCode(threeLetters: string): string | undefined {
  const code = threeLetters.toUpperCase();
  return [...AMINO_ACIDS].find((letter) => THREE_LETTER_CODES[letter] === code);
}

export function isHpSequence(sequence: string): boolean {
  return /^[HP]+$/.test(sequence);
}
