// The contacts that a chain can make, by pair of residue kinds. Temperatures and models are derived
// from these, so a pair of kinds that can never touch does not affect the search.

import type { Lattice } from '../../lattices/lattice.js';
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

/**
 * For each pair of kinds, the residue pairs that can touch, in a square table of side `size`.
 * `places` has each residue's row in that table.
 */
function countPairs(places: Uint8Array, size: number, lattice: Lattice): Int32Array {
  const { shortestLoop } = lattice;
  const period = lattice.isBipartite ? 2 : 1;
  // For even and for odd residues: how many earlier residues of each kind are in reach.
  const earlier = new Int32Array(period * size);
  const pairs = new Int32Array(size * size);
  for (let residue = shortestLoop; residue < places.length; residue++) {
    const partners = (residue % period) * size;
    earlier[partners + places[residue - shortestLoop]]++;
    for (let other = 0; other < size; other++) {
      pairs[places[residue] * size + other] += earlier[partners + other];
      pairs[other * size + places[residue]] += earlier[partners + other];
    }
  }
  return pairs;
}

export function possibleContacts(protein: Protein): PossibleContacts {
  const { model, kinds, lattice } = protein;
  const present = kindsIn(protein);
  const size = present.length;
  const pairs = countPairs(
    kinds.map((kind) => present.indexOf(kind)),
    size,
    lattice,
  );
  const total = pairs.reduce((sum, count) => sum + count, 0) || 1;
  return {
    present,
    energies: present.map((kind, a) =>
      present.map((other, b) => (pairs[a * size + b] > 0 ? contactEnergy(model, kind, other) : 0)),
    ),
    weights: present.map((_, a) => present.map((_, b) => pairs[a * size + b] / total)),
  };
}
