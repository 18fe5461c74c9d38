import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { plural, quote } from '../../text.js';
import { type Box, boxFor } from './box.js';
import type { EnergyModel } from './energy-model.js';
import type { Lattice } from '../lattices/lattice.js';
import { latticeNamed } from '../lattices/lattices.js';
import { AMINO_ACIDS } from './residues.js';

/** What is to be folded, as it is stored and sent. */
export interface ProteinSpec {
  sequence: string;
  lattice: string;
  energyModel: EnergyModel;
  /** The amino acids that count as H; empty if the sequence is in the model's own alphabet. */
  hydrophobic: string;
  /** Such as "4x4x3": every fold must fit it. Absent or empty if there is none. */
  box?: string;
}

/** What is to be folded, ready for use. */
export interface Protein {
  lattice: Lattice;
  model: EnergyModel;
  /** Per residue, its index in the model's alphabet. */
  kinds: Uint8Array;
  box?: Box;
}

function checkLength(residues: number): void {
  if (residues === 0) throw new InputError('the sequence is empty; give at least 2 residues');
  if (residues >= LIMITS.minResidues && residues <= LIMITS.maxResidues) return;
  throw new InputError(
    `the sequence has ${plural(residues, 'residue')}; Firefold folds 2 to 5,000` +
      (residues > LIMITS.maxResidues ? ', so split it into domains' : ''),
  );
}

/** The letters that the sequence may use. */
export function acceptedLetters(spec: Pick<ProteinSpec, 'energyModel' | 'hydrophobic'>): string {
  return spec.hydrophobic ? AMINO_ACIDS : spec.energyModel.alphabet;
}

/** The sequence in the model's alphabet. */
export function modelLetters({ sequence, hydrophobic }: ProteinSpec): string {
  if (!hydrophobic) return sequence;
  return Array.from(sequence, (letter) => (hydrophobic.includes(letter) ? 'H' : 'P')).join('');
}

function checkLetters(spec: ProteinSpec): void {
  const accepted = acceptedLetters(spec);
  const letters = [...spec.sequence];
  const position = letters.findIndex((letter) => !accepted.includes(letter));
  if (position < 0) return;
  const letter = letters[position];
  const isGap = /[-.]/.test(letter);
  // In a sequence of classes such as H and P, suggest P. An amino acid would make H and P read as
  // histidine and proline.
  const substitute = /^[HPNX]+$/.test(spec.sequence) ? 'P' : accepted[0];
  const example = isGap ? `--substitute=${letter}=` : `--substitute ${letter}=${substitute}`;
  throw new InputError(
    `residue ${position + 1} is ${quote(letter)}, ` +
      (isGap ? 'a gap' : `which the ${quote(spec.energyModel.name)} energy model lacks`) +
      `; correct the sequence, or ${isGap ? 'drop gaps' : 'replace it'} as in ${example}`,
  );
}

/** Each residue's index in the model's alphabet. The sequence must have only accepted letters. */
export function kindsOf(spec: ProteinSpec): Uint8Array {
  const letters = modelLetters(spec);
  const kinds = new Uint8Array(letters.length);
  for (let at = 0; at < kinds.length; at++) {
    kinds[at] = spec.energyModel.alphabet.indexOf(letters[at]);
  }
  return kinds;
}

export function toProtein(spec: ProteinSpec): Protein {
  checkLength(spec.sequence.length);
  checkLetters(spec);
  const model = spec.energyModel;
  const kinds = kindsOf(spec);
  const lattice = latticeNamed(spec.lattice);
  return {
    lattice,
    model,
    kinds,
    box: spec.box ? boxFor(spec.box, lattice, kinds.length) : undefined,
  };
}

/** Leaves out the other fields of a job's spec. */
export function proteinSpecOf({
  sequence,
  lattice,
  energyModel,
  hydrophobic,
  box,
}: ProteinSpec): ProteinSpec {
  return { sequence, lattice, energyModel, hydrophobic, ...(box ? { box } : {}) };
}
