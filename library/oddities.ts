import type { Settings } from '../shared/plumbing/config/schema.js';
import { looksLikeNucleotides } from '../shared/plumbing/formats/sequences.js';
import { isTwoLetterModel } from '../shared/science/model/energy-model.js';
import { acceptedLetters, type ProteinSpec } from '../shared/science/model/protein.js';
import { isClassAlphabet } from '../shared/science/model/residue-classes.js';
import { AMINO_ACIDS, isHpSequence } from '../shared/science/model/residues.js';
import { quote } from '../shared/text.js';

/** No real protein has less than this of anything but histidine and proline. */
const FEW_OTHERS = 0.25;
/** A matrix of no more kinds than this is for classes, whatever their letters. */
const MOST_CLASSES = 5;
/** The letters of nucleotides, and of residue classes. */
const AMBIGUOUS_LETTERS = 'ACGTUNHPX';

/** What is allowed but probably not meant, each completing "the sequence …". */
export function* odditiesOf(
  { sequence, energyModel, hydrophobic }: ProteinSpec,
  settings: Settings,
): Generator<string> {
  if (looksLikeNucleotides(sequence)) {
    yield 'looks like DNA or RNA but is read as amino acids; translate it first';
  }
  if (settings.hydrophobic && !isTwoLetterModel(energyModel)) {
    yield `is scored under ${quote(energyModel.name)}, so the hydrophobic set has no effect; add --energy hp`;
  }
  if (Number(settings.target) > 0) {
    yield `meets the target ${settings.target} even unfolded; did you mean -${settings.target}?`;
  }
  const others = sequence.replace(/[HP]/g, '');
  const isReadAsAminoAcids = hydrophobic !== '' || !isClassAlphabet(energyModel.alphabet);
  const isClasses = /^[HPC]+$|^[HPNX]+$/.test(sequence) && /[HP]/.test(sequence) && others !== '';
  if (
    isClasses &&
    isReadAsAminoAcids &&
    (hydrophobic !== '' || energyModel.alphabet.length > MOST_CLASSES)
  ) {
    const swap =
      hydrophobic.includes('P') && !hydrophobic.includes('H')
        ? ', so its H counts as polar and its P as hydrophobic'
        : '';
    const model = others.includes('C')
      ? 'a matrix such as --energy HPC:-1,0,0,-1,0,-5'
      : '--energy hpnx';
    yield `has only the letters of residue classes, but is read as amino acids, with H as histidine and P as proline${swap}; for classes, use ${model}`;
    return;
  }
  // A letter that is no amino acid is about to be refused, which says enough.
  const isAccepted =
    sequence.length > 1 && [...others].every((letter) => AMINO_ACIDS.includes(letter));
  const isForClasses = hydrophobic === '' && energyModel.alphabet.length <= MOST_CLASSES;
  if (
    others.length > FEW_OTHERS * sequence.length ||
    !isReadAsAminoAcids ||
    isForClasses ||
    !isAccepted
  ) {
    return;
  }
  const cause = others
    ? `is nearly all H and P, but residue ${sequence.indexOf(others[0]) + 1} is ${quote(others[0])}`
    : `is all H and P, but the energy is ${quote(energyModel.name)}`;
  yield `${cause}, so it is read as amino acids, with H as histidine and P as proline`;
}

/**
 * Given a protein without oddities, a pattern for other sequences that surely have none either. They
 * have its length, take its model, and use only letters that the model accepts.
 */
export function ordinaryLike(protein: ProteinSpec): RegExp {
  const { length } = protein.sequence;
  const accepted = acceptedLetters(protein);
  if (isHpSequence(protein.sequence)) {
    return new RegExp(`^[${accepted.replace(/[^HP]/g, '')}]{${length}}$`);
  }
  const clearLetters = Math.floor(FEW_OTHERS * length) + 1;
  const isClear = `(?=(?:[${AMBIGUOUS_LETTERS}]*[^${AMBIGUOUS_LETTERS}]){${clearLetters}})`;
  return new RegExp(`^${isClear}[${accepted}]{${length}}$`);
}
