// Lower bounds that need no search. docs/proofs.md gives the arguments.

import { contactEnergy } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { canTouch, commonUnit, contactEnergiesIn, kindsIn } from '../model/spectrum.js';

export interface Bound {
  /** No fold is lower. */
  energy: number;
  /** What the bound rests on, for people to read. */
  basis: string;
}

/**
 * The bound by packing is tried for at most this many distinct attractions. Beyond that it is the
 * weaker bound.
 */
const MOST_ATTRACTIONS = 6;

/**
 * The bound if every residue had its most attractive partners on all the sides that its bonds leave
 * free.
 */
function byPartners(protein: Protein, unit: number): Bound {
  const { lattice, model, kinds } = protein;
  const present = kindsIn(protein);
  const parityOf = (residue: number): number => (lattice.isBipartite ? residue % 2 : 0);
  const counts = [0, 1].map(() => new Int32Array(model.alphabet.length));
  kinds.forEach((kind, residue) => counts[parityOf(residue)][kind]++);
  const liked: number[][] = [];
  for (const a of present) {
    liked[a] = present
      .filter((b) => contactEnergy(model, a, b) < 0)
      .sort((b, c) => contactEnergy(model, a, b) - contactEnergy(model, a, c));
  }
  const sums = [0, 0];
  kinds.forEach((kind, residue) => {
    const parity = parityOf(residue + 1);
    let sides = lattice.neighbours - Number(residue > 0) - Number(residue < kinds.length - 1);
    for (let at = 0; sides > 0 && at < liked[kind].length; at++) {
      const partner = liked[kind][at];
      let available = counts[parity][partner];
      for (
        let near = residue + 1 - lattice.shortestLoop;
        near < residue + lattice.shortestLoop;
        near++
      ) {
        if (
          kinds[near] === partner &&
          parityOf(near) === parity &&
          !canTouch(protein, residue, near)
        ) {
          available--;
        }
      }
      sums[parityOf(residue)] += Math.min(sides, available) * contactEnergy(model, kind, partner);
      sides -= available;
    }
  });
  // Each contact has one residue of each parity, or else is counted from both of its ends.
  const energy = lattice.isBipartite ? Math.max(...sums) : unit * Math.ceil(sums[0] / 2 / unit);
  return { energy: energy + 0, basis: 'the best contacts that each residue could have' };
}

/** How many residues are chosen, and how many bonds join two of them. */
export function countChosen(
  { kinds }: Protein,
  isChosen: (kind: number) => boolean,
): { sites: number; bonded: number } {
  let [sites, bonded] = [0, 0];
  kinds.forEach((kind, residue) => {
    sites += Number(isChosen(kind));
    bonded += Number(isChosen(kind) && residue > 0 && isChosen(kinds[residue - 1]));
  });
  return { sites, bonded };
}

export function packingBasis(source: string): string {
  return `the most contacts that so many sites can have (${source})`;
}

/**
 * The bound from packing. The contacts of a given strength or more cannot outnumber the contacts of
 * a densest packing of the residues that can make them.
 */
function byPacking(protein: Protein, attractions: readonly number[]): Bound {
  const { packing } = protein.lattice;
  const present = kindsIn(protein);
  const sources = new Set<string>();
  const energy = attractions.reduce((sum, strength, at) => {
    const able = present.filter((a) =>
      present.some((b) => contactEnergy(protein.model, a, b) <= strength),
    );
    const { sites, bonded } = countChosen(protein, (kind) => able.includes(kind));
    sources.add(packing.source(sites));
    return sum + (strength - (attractions.at(at + 1) ?? 0)) * (packing.mostPairs(sites) - bonded);
  }, 0);
  return { energy: energy + 0, basis: packingBasis([...sources].join(' and ')) };
}

/**
 * The higher of the two bounds. As a guard against a wrong packing table, a packing bound above a
 * `known` fold's energy is not used.
 */
export function immediateBound(protein: Protein, known = Infinity): Bound {
  const energies = contactEnergiesIn(protein);
  const attractions = energies.filter((energy) => energy < 0);
  const partners = byPartners(protein, commonUnit(energies));
  const packed = attractions.length <= MOST_ATTRACTIONS && byPacking(protein, attractions);
  return packed && packed.energy > partners.energy && packed.energy <= known ? packed : partners;
}
