// A fold, worked out for drawing.

import { fromMoves, toCoordinates } from '../../../science/model/conformation.js';
import { contactEnergy, fromMillionths } from '../../../science/model/energy-model.js';
import type { Lattice, Point } from '../../../science/lattices/lattice.js';
import { type ProteinSpec, toProtein } from '../../../science/model/protein.js';
import { type ResidueClass, residueClasses } from '../../../science/model/residue-classes.js';
import { forEachContact } from '../../../science/model/scorer.js';

/** Mostly from the palette of Okabe & Ito, which colour-blind readers can tell apart. */
export const CLASS_COLOURS: Record<ResidueClass, string> = {
  hydrophobic: '#e8891c',
  polar: '#8fc3e6',
  positive: '#2f5fb3',
  negative: '#c9478f',
  neutral: '#b9bec5',
};
export const BOND_COLOUR = '#a4adb8';
export const FAVOURABLE_COLOUR = '#12a37f';
export const UNFAVOURABLE_COLOUR = '#c8402a';

export interface Contact {
  earlier: number;
  later: number;
  energy: number;
  colour: string;
}

export interface Scene {
  lattice: Lattice;
  sequence: string;
  points: Point[];
  classes: ResidueClass[];
  /** Those that count towards the energy. */
  contacts: Contact[];
}

export function toScene(spec: ProteinSpec, moves: string): Scene {
  const protein = toProtein(spec);
  const { lattice, model, kinds } = protein;
  const conformation = fromMoves(lattice, moves);
  const contacts: Contact[] = [];
  forEachContact(protein, conformation, (earlier, later) => {
    const energy = fromMillionths(contactEnergy(model, kinds[earlier], kinds[later]));
    const colour = energy < 0 ? FAVOURABLE_COLOUR : UNFAVOURABLE_COLOUR;
    if (energy !== 0) contacts.push({ earlier, later, energy, colour });
  });
  const points = toCoordinates(lattice, conformation);
  return { lattice, sequence: spec.sequence, points, classes: residueClasses(spec), contacts };
}
