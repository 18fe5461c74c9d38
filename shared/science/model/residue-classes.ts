import { modelLetters, type ProteinSpec } from './protein.js';

export type ResidueClass = 'hydrophobic' | 'polar' | 'positive' | 'negative' | 'neutral';

const HP: Record<string, ResidueClass> = { H: 'hydrophobic', P: 'polar' };
const HPNX: Record<string, ResidueClass> = {
  H: 'hydrophobic',
  P: 'positive',
  N: 'negative',
  X: 'neutral',
};

function aminoAcidClass(letter: string): ResidueClass {
  if ('ACFILMVWY'.includes(letter)) return 'hydrophobic';
  if ('KR'.includes(letter)) return 'positive';
  return 'DE'.includes(letter) ? 'negative' : 'polar';
}

/** Whether an alphabet's H and P are classes of residue, not histidine and proline. */
export function isClassAlphabet(alphabet: string): boolean {
  return /^[HPNX]+$/.test(alphabet);
}

export function residueClasses(spec: ProteinSpec): ResidueClass[] {
  const { alphabet } = spec.energyModel;
  const classes = alphabet.length > 2 || /[NX]/.test(alphabet) ? HPNX : HP;
  return Array.from(modelLetters(spec), (letter) =>
    isClassAlphabet(alphabet) ? classes[letter] : aminoAcidClass(letter),
  );
}
