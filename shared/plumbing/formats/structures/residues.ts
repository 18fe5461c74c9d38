// A residue as a structure file lists it, before it is known whether it belongs to a chain.

import type { Point } from '../../../science/lattices/lattice.js';
import type { SeenResidue } from './entry.js';

/** A second location of several residues may be listed as a block, up to so many residues later. */
const LONGEST_ALTERNATE_BLOCK = 60;

export interface ListedResidue extends Omit<SeenResidue, 'letter'> {
  /** Undefined if the name is of no known amino acid. */
  letter: string | undefined;
  chainId: string;
  segment: string;
  /** NaN if the file's number is not decimal. */
  number: number;
  /** The serial number of its alpha carbon. */
  serial: string;
  isHetero: boolean;
  /** The file's own sequence of the chain has a residue of this name. */
  isDeposited: boolean;
  /** A TER record follows. */
  hasTer: boolean;
  /** It has the second oxygen that only the end of a chain has. */
  isTerminus: boolean;
}

export const BACKBONE_ATOMS = new Set(['N', 'CA', 'C', 'OXT', 'OT2', 'OC2']);

type Backbone = Partial<ListedResidue> & { key: string; location: string };

/** Gathers backbone atoms into residues. Of alternate locations, the first counts. */
export class ResidueList {
  private readonly backbones: Backbone[] = [];

  get isEmpty(): boolean {
    return this.backbones.length === 0;
  }

  /** Atoms in a row with one `key` are one residue. `location` is the atom's alternate location, if any.
   * `describe` is called for an alpha carbon. */
  add(
    key: string,
    atom: string,
    location: string,
    position: () => Point,
    describe: () => Omit<ListedResidue, 'position' | 'hasTer' | 'isTerminus'>,
  ): void {
    const recent = this.backbones.slice(location ? -LONGEST_ALTERNATE_BLOCK : -1);
    let backbone = recent.findLast(
      (other) => other.key === key && (other === recent.at(-1) || other.location !== location),
    );
    if (!backbone) {
      this.backbones.push((backbone = { key, location, hasTer: false, isTerminus: false }));
    }
    if (location) backbone.location ||= location;
    if (atom === 'N') backbone.nitrogen ??= position();
    else if (atom === 'C') backbone.carbon ??= position();
    else if (atom !== 'CA') backbone.isTerminus = true;
    else if (backbone.position) (backbone.otherNames ??= []).push(describe().name);
    else Object.assign(backbone, describe(), { position: position() });
  }

  /** Notes a TER record. */
  terminate(): void {
    const last = this.backbones.at(-1);
    if (last) Object.assign(last, { key: '', hasTer: true });
  }

  /** Those with an alpha carbon. A TER passes from a cap to the residue before it. */
  residues(): ListedResidue[] {
    const residues: ListedResidue[] = [];
    for (const backbone of this.backbones) {
      const last = residues.at(-1);
      if (backbone.position) residues.push(backbone as ListedResidue);
      else if (last && backbone.hasTer) last.hasTer = true;
    }
    return residues;
  }
}
