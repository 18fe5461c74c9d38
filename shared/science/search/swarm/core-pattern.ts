import type { Conformation } from '../../model/conformation.js';
import { contactEnergy } from '../../model/energy-model.js';
import type { Protein } from '../../model/protein.js';
import { forEachContact } from '../../model/scorer.js';

/**
 * Threading is for HP and similar models, such as HPNX. With more kinds, no single kind forms the
 * core.
 */
const MAX_KINDS = 4;

/** 1 for each residue of the kind that forms the core; undefined if threading cannot help. */
export function corePattern({ model, kinds, lattice }: Protein): Uint8Array | undefined {
  const present = [...new Set(kinds)];
  if (present.length > MAX_KINDS || kinds.length < 4) return undefined;
  const isStrongest = (kind: number): boolean => {
    const own = contactEnergy(model, kind, kind);
    const rivals = present.flatMap((a) =>
      present.filter((b) => a !== kind || b !== kind).map((b) => contactEnergy(model, a, b)),
    );
    return own < Math.min(0, ...rivals);
  };
  const coreKind = present.find(isStrongest);
  const pattern = kinds.map((kind) => Number(kind === coreKind));
  // Only residues of different classes can touch, so the core needs at least two classes.
  const contactClassOf = (residue: number): number => (lattice.isBipartite ? residue % 2 : residue);
  const coreClasses = new Set(
    [...pattern.keys()].filter((residue) => pattern[residue]).map(contactClassOf),
  );
  return coreClasses.size > 1 ? pattern : undefined;
}

/** Pairs of core residues that touch, bonded ones too, as threading counts them. */
export function coreContactsOf(
  protein: Protein,
  pattern: Uint8Array,
  conformation: Conformation,
): number {
  let contacts = conformation.reduce(
    (bonded, _, bond) => bonded + pattern[bond] * pattern[bond + 1],
    0,
  );
  forEachContact(protein, conformation, (a, b) => (contacts += pattern[a] * pattern[b]));
  return contacts;
}
