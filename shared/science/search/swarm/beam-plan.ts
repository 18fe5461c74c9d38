// How wide the beam is in an interval, how far it grows, and what a member keeps of it.

import type { Protein } from '../../model/protein.js';
import type { Guidance } from '../algorithm.js';
import type { Contest } from './contest.js';

/** The kernel needs 130 to 260 bytes for each prefix. */
const WIDTH = { least: 8, most: 2 ** 18 };
/** A beam travels at every barrier, and is in every checkpoint. */
const STORED_BYTES = { ofMember: 384 * 1024, ofPopulation: 8 * 2 ** 20, perPrefix: 8 };
/** A beam that is wider than can be stored pays only if it grows by so many residues between barriers. */
const RESIDUES_OF_A_WIDE_BEAM = 8;
/** Of a pass's steps, for polishing its fold. */
export const POLISHING_SHARE = 0.03;

export interface BeamPlan {
  /** The bonds that the prefixes are to have at the end of the interval. */
  goal: number;
  width: number;
  /** The width at the goal. */
  storedWidth: number;
}

/** The bytes that one member may keep besides the bonds of one prefix. */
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

/** The beam is as wide as lets it reach the chain's end with the round. */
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

/** Room for the beam that a member has stored, and for the one that it grows from that. */
export function roomFor({ width }: BeamPlan, guidance: Guidance): number {
  return Math.max(width, storedWidthOf(guidance));
}
