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
/** The chain runs through these from N to C. They darken, so the order shows without colour too. */
export const PATH_COLOURS = ['#e3cf3f', '#5cb87a', '#2b7c9c', '#3b1f66'];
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

/** What the user has chosen to see. */
export interface Showing {
  showsContacts: boolean;
  /** The chain is drawn from its first residue up to this one. */
  residues: number;
}

/** The colour of a bond in a chain of so many residues. */
export function pathColour(bond: number, residues: number): string {
  const place = ((bond + 0.5) / (residues - 1)) * (PATH_COLOURS.length - 1);
  const [from, to] = PATH_COLOURS.slice(Math.floor(place));
  const channels = [1, 3, 5].map((at) => {
    const [a, b] = [from, to].map((colour) => parseInt(colour.slice(at, at + 2), 16));
    return Math.round(a + (b - a) * (place % 1));
  });
  return `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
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
