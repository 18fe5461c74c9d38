// The judge of every fold. It shares no code with the kernel.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { listOf, plural } from '../../text.js';
import { firstDirection } from '../lattices/lattice.js';
import type { Conformation, Fold } from './conformation.js';
import { contactEnergy } from './energy-model.js';
import type { Protein } from './protein.js';

/** Coordinates differ by less than this, so x + y·SPAN + z·SPAN² names a site exactly. */
const SPAN = 2 * LIMITS.maxResidues + 3;
const NOBODY = -1;

// A hash table of the residues placed so far, reused because a barrier scores every member.
const BUCKETS = 2 ** 15;
const firstInBucket = new Int16Array(BUCKETS).fill(NOBODY);
const nextInBucket = new Int16Array(LIMITS.maxResidues);
const siteOf = new Float64Array(LIMITS.maxResidues);

function bucketOf(site: number): number {
  return site & (BUCKETS - 1);
}

function residueOn(site: number): number {
  let residue = firstInBucket[bucketOf(site)];
  while (residue !== NOBODY && siteOf[residue] !== site) residue = nextInBucket[residue];
  return residue;
}

function checkBonds({ lattice, kinds }: Protein, conformation: Conformation): void {
  if (conformation.length !== kinds.length - 1) {
    throw new InputError(
      `the fold has ${plural(conformation.length, 'move')}, but ${kinds.length} residues need ` +
        `${kinds.length - 1}; check the sequence and --lattice`,
    );
  }
  for (let bond = 0; bond < conformation.length; bond++) {
    const first = firstDirection(lattice, bond);
    if (conformation[bond] < first || conformation[bond] >= first + lattice.neighbours) {
      const moves = listOf(lattice.moves.slice(first, first + lattice.neighbours));
      throw new InputError(
        `move ${bond + 1} is no step of the ${lattice.name} lattice from there; use ${moves}`,
      );
    }
  }
}

/** Visits each pair of residues that touch and are not bonded. Refuses an invalid conformation. */
export function forEachContact(
  protein: Protein,
  conformation: Conformation,
  visit: (earlier: number, later: number) => void,
): void {
  checkBonds(protein, conformation);
  const steps = protein.lattice.steps.map((step) => step[0] + SPAN * (step[1] + SPAN * step[2]));
  let placed = 0;
  try {
    for (let site = 0; placed <= conformation.length; placed++) {
      if (placed > 0) site += steps[conformation[placed - 1]];
      if (residueOn(site) !== NOBODY) {
        throw new InputError(
          `the fold overlaps itself: residue ${placed + 1} lands on residue ` +
            `${residueOn(site) + 1}; check move ${placed} and those before it`,
        );
      }
      // A step of the other sublattice leads to a point that no residue can be on.
      for (const step of steps) {
        const other = residueOn(site + step);
        if (other !== NOBODY && other !== placed - 1) visit(other, placed);
      }
      siteOf[placed] = site;
      nextInBucket[placed] = firstInBucket[bucketOf(site)];
      firstInBucket[bucketOf(site)] = placed;
    }
  } finally {
    for (let residue = 0; residue < placed; residue++) {
      firstInBucket[bucketOf(siteOf[residue])] = NOBODY;
    }
  }
}

/** The energy of a conformation, in millionths. Refuses an invalid one. */
export function energyOf(protein: Protein, conformation: Conformation): number {
  const { model, kinds } = protein;
  let energy = 0;
  forEachContact(protein, conformation, (a, b) => {
    energy += contactEnergy(model, kinds[a], kinds[b]);
  });
  return energy;
}

export function isValid(protein: Protein, conformation: Conformation): boolean {
  try {
    forEachContact(protein, conformation, () => undefined);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function toFold(protein: Protein, conformation: Conformation): Fold {
  return { conformation, energy: energyOf(protein, conformation) };
}
