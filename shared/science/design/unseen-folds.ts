// An estimate of the lowest energy among the folds that have nothing in common with a target, which are
// far too many for a search to meet. It is the random energy model: their energies are taken to be
// independent and normal, with the mean and variance that the sequence's composition gives.

import type { Lattice } from '../lattices/lattice.js';
import { ENERGY_UNIT, type EnergyModel } from '../model/energy-model.js';

/** The variance of a residue's number of contacts, from one compact fold to another. */
const VARIANCE_OF_BURIAL = 0.6;

/** The estimate in the matrix's units, for compact folds that have `contacts` contacts. */
export function lowestUnseen(
  kinds: Uint8Array,
  { alphabet, contacts: matrix }: EnergyModel,
  { isBipartite, connectiveConstant }: Lattice,
  contacts: number,
): number {
  const size = alphabet.length;
  // The shares of the kinds at the two ends of a contact.
  const [even, odd] = [new Float64Array(size), new Float64Array(size)];
  const sides = isBipartite
    ? [Math.ceil(kinds.length / 2), kinds.length >> 1]
    : [kinds.length, kinds.length];
  kinds.forEach((kind, at) => {
    if (!isBipartite || at % 2 === 0) even[kind] += 1 / sides[0];
    if (!isBipartite || at % 2 === 1) odd[kind] += 1 / sides[1];
  });
  const meansOfOdd = new Float64Array(size);
  let [mean, square, squareOfMeans] = [0, 0, 0];
  for (let a = 0; a < size; a++) {
    if (even[a] === 0) continue;
    let meanOfEven = 0;
    for (let b = 0; b < size; b++) {
      const energy = matrix[a * size + b] / ENERGY_UNIT;
      meanOfEven += odd[b] * energy;
      meansOfOdd[b] += even[a] * energy;
      square += even[a] * odd[b] * energy * energy;
    }
    mean += even[a] * meanOfEven;
    squareOfMeans += even[a] * meanOfEven * meanOfEven;
  }
  for (let b = 0; b < size; b++) squareOfMeans += odd[b] * meansOfOdd[b] * meansOfOdd[b];

  // What a residue gains from any partner varies only with its burial. The rest varies with each contact.
  const ofResidues = squareOfMeans - 2 * mean * mean;
  const ofPairs = square - mean * mean - ofResidues;
  const variance = contacts * ofPairs + (kinds.length / 2) * VARIANCE_OF_BURIAL * ofResidues;
  // A compact chain has about e times fewer choices at each step than a free one (Flory).
  const lnFolds = kinds.length * Math.max(0.2, Math.log(connectiveConstant) - 1);
  return contacts * mean - Math.sqrt(2 * lnFolds * Math.max(0, variance));
}
