// Validates and scores folds. It shares no code with the kernel, so it can check the kernel's
// results.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { listOf, plural } from '../../text.js';
import { firstDirection, type Lattice } from '../lattices/lattice.js';
import { checkFit } from './box.js';
import type { Conformation, Fold } from './conformation.js';
import { contactEnergy } from './energy-model.js';
import type { Protein } from './protein.js';

/** All that decides whether a conformation is valid, and which residues touch. */
export type Chain = Omit<Protein, 'model'>;

/** Coordinates differ by less than this, so x + y·SPAN + z·SPAN² names a site exactly. */
const SPAN = 2 * LIMITS.maxResidues + 3;
const NOBODY = -1;

// A hash table of the residues placed so far. It is reused, because a barrier scores every member.
// Within a cube of side 31, no two sites share a bucket.
const BUCKETS = 2 ** 15;
const BUCKET_SPAN = 31;
const firstInBucket = new Int16Array(BUCKETS).fill(NOBODY);
const nextInBucket = new Int16Array(LIMITS.maxResidues);
const siteOf = new Float64Array(LIMITS.maxResidues);
const bucketOf = new Int32Array(LIMITS.maxResidues);
/**
 * The contacts of the latest conformation, as two residues each. No residue has more than 12
 * contacts.
 */
const pairs = new Int16Array(12 * LIMITS.maxResidues);

/** What each step of a lattice adds to a site, and to its bucket. */
interface Steps {
  sites: Float64Array;
  buckets: Int32Array;
}

const stepsByLattice = new Map<Lattice, Steps>();

function stepsOf(lattice: Lattice): Steps {
  const steps = stepsByLattice.get(lattice) ?? {
    sites: Float64Array.from(lattice.steps, ([x, y, z]) => x + SPAN * (y + SPAN * z)),
    buckets: Int32Array.from(lattice.steps, ([x, y, z]) => x + BUCKET_SPAN * (y + BUCKET_SPAN * z)),
  };
  stepsByLattice.set(lattice, steps);
  return steps;
}

function residueOn(site: number, bucket: number): number {
  let residue = firstInBucket[bucket & (BUCKETS - 1)];
  while (residue !== NOBODY && siteOf[residue] !== site) residue = nextInBucket[residue];
  return residue;
}

function checkBonds({ lattice, kinds }: Chain, conformation: Conformation): void {
  if (conformation.length !== kinds.length - 1) {
    throw new InputError(
      `the fold has ${plural(conformation.length, 'move')}, but ${kinds.length} residues need ` +
        `${kinds.length - 1}; check the sequence and --lattice`,
    );
  }
  const [even, odd] = [firstDirection(lattice, 0), firstDirection(lattice, 1)];
  for (let bond = 0; bond < conformation.length; bond++) {
    const first = bond % 2 === 0 ? even : odd;
    if (conformation[bond] < first || conformation[bond] >= first + lattice.neighbours) {
      const moves = listOf(lattice.moves.slice(first, first + lattice.neighbours));
      throw new InputError(
        `move ${bond + 1} is no step of the ${lattice.name} lattice from there; use ${moves}`,
      );
    }
  }
}

/**
 * Fills `pairs`, and returns the length filled. If a residue lands on another, it returns minus
 * that residue's index. The function is small and has no callbacks, because a worker stands still
 * while V8 optimises it.
 */
function walk({ sites, buckets }: Steps, conformation: Conformation): number {
  let length = 0;
  let placed = 0;
  for (let site = 0, bucket = 0; placed <= conformation.length; placed++) {
    if (placed > 0) {
      site += sites[conformation[placed - 1]];
      bucket = (bucket + buckets[conformation[placed - 1]]) & (BUCKETS - 1);
    }
    if (residueOn(site, bucket) !== NOBODY) break;
    // A step of the other sublattice leads to a point that no residue can be on.
    for (let direction = 0; direction < sites.length; direction++) {
      const other = residueOn(site + sites[direction], bucket + buckets[direction]);
      if (other === NOBODY || other === placed - 1) continue;
      pairs[length++] = other;
      pairs[length++] = placed;
    }
    siteOf[placed] = site;
    bucketOf[placed] = bucket;
    nextInBucket[placed] = firstInBucket[bucket];
    firstInBucket[bucket] = placed;
  }
  for (let residue = 0; residue < placed; residue++) firstInBucket[bucketOf[residue]] = NOBODY;
  return placed > conformation.length ? length : -placed;
}

/** Fills `pairs` and gives their length. Refuses an invalid conformation. */
function findContacts(protein: Chain, conformation: Conformation): number {
  checkBonds(protein, conformation);
  if (protein.box) checkFit(protein.box, protein.lattice, conformation);
  const steps = stepsOf(protein.lattice);
  const length = walk(steps, conformation);
  if (length >= 0) return length;
  const late = -length;
  const early = siteOf.indexOf(siteOf[late - 1] + steps.sites[conformation[late - 1]]);
  throw new InputError(
    `the fold overlaps itself: residue ${late + 1} lands on residue ${early + 1}; ` +
      `check move ${late} and those before it`,
  );
}

/** Visits each pair of residues that touch and are not bonded. Refuses an invalid conformation. */
export function forEachContact(
  protein: Chain,
  conformation: Conformation,
  visit: (earlier: number, later: number) => void,
): void {
  const found = pairs.slice(0, findContacts(protein, conformation));
  for (let at = 0; at < found.length; at += 2) visit(found[at], found[at + 1]);
}

/** The energy of a conformation, in millionths. Refuses an invalid one. */
export function energyOf(protein: Protein, conformation: Conformation): number {
  const { model, kinds } = protein;
  const length = findContacts(protein, conformation);
  let energy = 0;
  for (let at = 0; at < length; at += 2) {
    energy += contactEnergy(model, kinds[pairs[at]], kinds[pairs[at + 1]]);
  }
  return energy;
}

export function isValid(protein: Protein, conformation: Conformation): boolean {
  try {
    findContacts(protein, conformation);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function toFold(protein: Protein, conformation: Conformation): Fold {
  return { conformation, energy: energyOf(protein, conformation) };
}
