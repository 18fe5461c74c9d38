// The contacts that a chain can make, by pair of residue kinds. Temperatures and models are derived
// from these, so a pair of kinds that can never touch does not affect the search.

import { contactEnergy } from '../../model/energy-model.js';
import type { Protein } from '../../model/protein.js';
import { kindsIn } from '../../model/spectrum.js';

export interface PossibleContacts {
  /** The kinds in the chain, in the order of the alphabet. */
  present: number[];
  /** Contact energies in millionths, indexed like `present`. Zero for kinds that cannot touch. */
  energies: number[][];
  /**
   * Each pair of kinds' share of all the residue pairs that can touch, indexed like `present`. The
   * shares sum to 1.
   */
  weights: number[][];
}

export function possibleContacts(protein: Protein): PossibleContacts {
  const { model, kinds, lattice } = protein;
  const present = kindsIn(protein);
  const places = kinds.map((kind) => present.indexOf(kind));
  const { shortestLoop } = lattice;
  const period = lattice.isBipartite ? 2 : 1;
  const earlier = Array.from({ length: period }, () => present.map(() => 0));
  const pairs = present.map(() => present.map(() => 0));
  let total = 0;
  for (let residue = shortestLoop; residue < places.length; residue++) {
    const partners = earlier[residue % period];
    partners[places[residue - shortestLoop]]++;
    partners.forEach((count, other) => {
      pairs[places[residue]][other] += count;
      pairs[other][places[residue]] += count;
      total += 2 * count;
    });
  }
  return {
    present,
    energies: pairs.map((row, a) =>
      row.map((count, b) => (count > 0 ? contactEnergy(model, present[a], present[b]) : 0)),
    ),
    weights: pairs.map((row) => row.map((count) => count / (total || 1))),
  };
}
