// A residue as a structure file lists it, before it is known whether it belongs to a chain.

import type { Point } from '../../../science/lattices/lattice.js';
import { areBonded, distance, type SeenResidue } from './entry.js';

/** A peptide bond is 1.33 Å long, and unbonded atoms keep about 3 Å apart. */
const LONGEST_PEPTIDE_BOND = 2.3;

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
  /** A TER record follows, or it has the second oxygen of a chain's end. */
  looksLast: boolean;
  nitrogen?: Point;
  carbon?: Point;
}

export const BACKBONE_ATOMS = new Set(['N', 'CA', 'C', 'OXT', 'OT2', 'OC2']);

type Backbone = Partial<ListedResidue> & { key: string };

/** Gathers backbone atoms into residues. Of alternate locations, the first counts. */
export class ResidueList {
  private readonly backbones: Backbone[] = [];

  get isEmpty(): boolean {
    return this.backbones.length === 0;
  }

  /** Atoms in a row with one `key` are one residue. `describe` is called for an alpha carbon. */
  add(
    key: string,
    atom: string,
    position: () => Point,
    describe: () => Omit<ListedResidue, 'position' | 'looksLast'>,
  ): void {
    let backbone = this.backbones.at(-1);
    if (backbone?.key !== key) this.backbones.push((backbone = { key, looksLast: false }));
    if (atom === 'N') backbone.nitrogen ??= position();
    else if (atom === 'C') backbone.carbon ??= position();
    else if (atom !== 'CA') backbone.looksLast = true;
    else if (backbone.position) (backbone.otherNames ??= []).push(describe().name);
    else Object.assign(backbone, describe(), { position: position() });
  }

  /** Notes a TER record. */
  terminate(): void {
    const last = this.backbones.at(-1);
    if (last) Object.assign(last, { key: '', looksLast: true });
  }

  /** Those with an alpha carbon. The mark of an end passes from a cap to the residue before it. */
  residues(): ListedResidue[] {
    const residues: ListedResidue[] = [];
    for (const backbone of this.backbones) {
      const last = residues.at(-1);
      if (backbone.position) residues.push(backbone as ListedResidue);
      else if (last && backbone.looksLast) last.looksLast = true;
    }
    return residues;
  }
}

/** Whether `next` follows `residue` in a chain, by their atoms' distances. */
export function isLinked(residue?: ListedResidue, next?: ListedResidue): boolean {
  if (!residue || !next || !areBonded(residue.position, next.position)) return false;
  const [carbon, nitrogen] = [residue.carbon, next.nitrogen];
  return !carbon || !nitrogen || distance(carbon, nitrogen) <= LONGEST_PEPTIDE_BOND;
}
