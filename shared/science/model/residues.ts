/** The twenty amino acids: three-letter codes by one-letter code. */
// prettier-ignore
export const THREE_LETTER_CODES: Readonly<Record<string, string>> = {
  A: 'ALA', C: 'CYS', D: 'ASP', E: 'GLU', F: 'PHE', G: 'GLY', H: 'HIS', I: 'ILE', K: 'LYS', L: 'LEU',
  M: 'MET', N: 'ASN', P: 'PRO', Q: 'GLN', R: 'ARG', S: 'SER', T: 'THR', V: 'VAL', W: 'TRP', Y: 'TYR',
};

export const AMINO_ACIDS = Object.keys(THREE_LETTER_CODES).join('');

/** The amino acids that the literature on the FCC lattice counts as H. */
export const DEFAULT_HYDROPHOBIC = 'GAPVLIMFYW';

const ONE_LETTER_CODES = new Map(
  Object.entries(THREE_LETTER_CODES).map(([one, three]) => [three, one]),
);

export function oneLetterCode(threeLetters: string): string | undefined {
  return ONE_LETTER_CODES.get(threeLetters.toUpperCase());
}

export function isHpSequence(sequence: string): boolean {
  return /^[HP]+$/.test(sequence);
}
