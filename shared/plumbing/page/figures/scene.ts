// A fold, worked out for drawing.

import { fromMoves, toCoordinates } from '../../../science/model/conformation.js';
import { contactEnergy, fromMillionths } from '../../../science/model/energy-model.js';
import type { Lattice, Point } from '../../../science/lattices/lattice.js';
import { type ProteinSpec, toProtein } from '../../../science/model/protein.js';
import { type ResidueClass, residueClasses } from '../../../science/model/residue-classes.js';
import { THREE_LETTER_CODES } from '../../../science/model/residues.js';
import { angstromsPerUnit, overlay } from '../../../science/structure/compare.js';
import type { Native } from '../../../science/structure/native.js';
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
export const REAL_COLOUR = '#7b8492';
export const FAVOURABLE_COLOUR = '#12a37f';
export const UNFAVOURABLE_COLOUR = '#c8402a';

const AMINO_ACIDS = 20;

export interface Contact {
  earlier: number;
  later: number;
  energy: number;
  colour: string;
}

export interface Scene {
  lattice: Lattice;
  sequence: string;
  /** Such as Leu12, or H12 where the letters are classes of residue. */
  names: string[];
  points: Point[];
  classes: ResidueClass[];
  /** Those that count towards the energy. */
  contacts: Contact[];
  /** The real structure, laid over the fold, if there is one. */
  real?: (Point | undefined)[];
}

/** What the user has chosen to see. */
export interface Showing {
  showsContacts: boolean;
  showsReal: boolean;
  /** The chain is drawn from its first residue up to this one. */
  residues: number;
  showsOnlyHydrophobic: boolean;
  /** What is nearer to the eye than this depth is cut away. At 1, nothing is. */
  frontDepth: number;
}

/** More lines than this hide the chain, so they are then shown only on request. */
const MOST_CONTACTS_UNASKED = 120;

export function usualShowing({ contacts, points }: Scene): Showing {
  return {
    showsContacts: contacts.length <= MOST_CONTACTS_UNASKED,
    showsReal: true,
    residues: points.length,
    showsOnlyHydrophobic: false,
    frontDepth: 1,
  };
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

function namesOf({ sequence, energyModel, hydrophobic }: ProteinSpec): string[] {
  const areAminoAcids = hydrophobic !== '' || energyModel.alphabet.length >= AMINO_ACIDS;
  const codes: Partial<Record<string, string>> = areAminoAcids ? THREE_LETTER_CODES : {};
  return Array.from(sequence, (letter, at) => {
    const code = codes[letter] ?? letter;
    return `${code[0]}${code.slice(1).toLowerCase()}${at + 1}`;
  });
}

export function toScene(spec: ProteinSpec, moves: string, native?: Native): Scene {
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
  return {
    lattice,
    sequence: spec.sequence,
    names: namesOf(spec),
    points,
    classes: residueClasses(spec),
    contacts,
    real: native && overlay(lattice, conformation, native),
  };
}

/** Alpha carbons are usually said to touch within this many Å, if they are this far apart in the chain. */
export const REAL_CONTACT = { angstroms: 8, leastSeparation: 3 };

/** `points` are the scene's own, or those of its real structure. */
export function nearPairs(
  { lattice }: Scene,
  points: readonly (Point | undefined)[],
): [earlier: number, later: number][] {
  const reach = (REAL_CONTACT.angstroms / angstromsPerUnit(lattice)) ** 2;
  const pairs: [number, number][] = [];
  points.forEach((b, later) => {
    for (let earlier = 0; b && earlier <= later - REAL_CONTACT.leastSeparation; earlier++) {
      const a = points[earlier];
      if (a && (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 < reach) {
        pairs.push([earlier, later]);
      }
    }
  });
  return pairs;
}
