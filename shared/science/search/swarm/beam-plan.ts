// How wide the beam is in an interval, how far it grows, and what a member keeps of it.

import type { Protein } from '../../model/protein.js';
import type { Guidance } from '../algorithm.js';
import type { Contest } from './contest.js';

/** The kernel needs 130 to 260 bytes for each prefix. */
const WIDTH = { least: 8, most: 2 ** 18 };
/** Limits on a stored beam, which is sent at every barrier and is in every checkpoint. */
const STORED_BYTES = { ofMember: 384 * 1024, ofPopulation: 8 * 2 ** 20, perPrefix: 8 };
/**
 * A beam may be wider than can be stored only if it still grows by this many residues in an
 * interval. Otherwise the extra width does not pay.
 */
const RESIDUES_OF_A_WIDE_BEAM = 8;
/** The steps for polishing a pass's fold, as a share of the pass's steps. */
export const POLISHING_SHARE = 0.03;

export interface BeamPlan {
  /** The number of bonds that the prefixes are to have at the end of the interval. */
  goal: number;
  width: number;
  /** The width that the beam narrows to at the goal, so that it can be stored. */
  storedWidth: number;
}

/** The bytes that a member's stored beam may take, not counting the bonds of its first prefix. */
export function beamBytes(population: number): number {
  return Math.min(STORED_BYTES.ofMember, Math.floor(STORED_BYTES.ofPopulation / population));
}

function storedWidthOf({ population }: Guidance): number {
  return Math.floor(beamBytes(population) / STORED_BYTES.perPrefix);
}

function widest({ lattice }: Protein, guidance: Guidance): number {
  const inOneInterval = guidance.steps / lattice.kernel.STEPS_PER_PREFIX;
  const useful = Math.max(storedWidthOf(guidance), inOneInterval / RESIDUES_OF_A_WIDE_BEAM);
  return Math.max(WIDTH.least, Math.floor(Math.min(WIDTH.most, inOneInterval, useful)));
}

/** The steps of a pass with the widest beam. */
export function longestPass(protein: Protein, guidance: Guidance): number {
  return widest(protein, guidance) * protein.lattice.kernel.STEPS_PER_PREFIX * protein.kinds.length;
}

/** Plans an interval. The beam is as wide as possible while still finishing within the round. */
export function beamPlan(
  protein: Protein,
  { depth, stepsLeft, rounds }: Contest,
  guidance: Guidance,
): BeamPlan {
  const bonds = protein.kinds.length - 1;
  const stepsPerPrefix = protein.lattice.kernel.STEPS_PER_PREFIX;
  const affordable = Math.floor(stepsLeft / (stepsPerPrefix * (bonds - depth)));
  const width = Math.max(WIDTH.least, Math.min(affordable, widest(protein, guidance)));
  const residues = Math.max(1, Math.round(guidance.steps / (stepsPerPrefix * width)));
  // A member must have a fold after its first interval, however short that is.
  const isLast = rounds === 0 || (stepsLeft <= guidance.steps && width >= affordable);
  return {
    goal: isLast ? bonds : Math.min(bonds, Math.max(1, depth) + residues),
    width,
    storedWidth: Math.min(width, storedWidthOf(guidance)),
  };
}

/** The width to allocate: enough for the member's stored beam, and for the beam grown from it. */
export function roomFor({ width }: BeamPlan, guidance: Guidance): number {
  return Math.max(width, storedWidthOf(guidance));
}
