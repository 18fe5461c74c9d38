// The energy model as the kernel's guests see it: 16-bit contacts between the kinds in the chain.
// It only steers the search. Every fold is scored again under the true matrix.

import type { Protein } from '../../model/protein.js';
import type { PossibleContacts } from './contacts.js';
import { ROW_LENGTH, rowsOf } from './rows.js';
import type { EnergyScale } from './temperatures.js';

/** Twelve contacts must sum within 16 bits. */
const LARGEST_CONTACT = 2700;
/** In contrasts. A contact this far below the mean already decides every move that it is part of. */
const STRONGEST_ATTRACTION = 10;
/** In contrasts. Any more, and residues would be guests only to dodge each other. */
export const STRONGEST_REPULSION = 2;
/** In contrasts. This much makes a chain compact, and more would only keep prices from following. */
const STRONGEST_MEAN = 2.5;

export interface GuestModel {
  /** Row and column 0 are for an empty site. */
  matrix: Int16Array;
  /** Per residue. */
  rows: Uint8Array;
  kindCount: number;
  /** The millionths that a unit of `matrix` stands for. */
  unit: number;
  /** The matrix's contrast, in those units. */
  contrast: number;
  /** The mean attraction in those units, or the contrast if that is more. */
  priceScale: number;
  /** Per residue, about what it gains from being buried. */
  burials: Float32Array;
  /** Per residue, how much more than mean contacts its bonds count for. */
  bondExcesses: Float32Array;
}

export function guestModel(
  { kinds, lattice }: Protein,
  contacts: PossibleContacts,
  { mean, contrast }: EnergyScale,
): GuestModel {
  const { present, energies, weights } = contacts;
  const shift = Math.max(0, -mean - STRONGEST_MEAN * contrast);
  const lowest = mean - STRONGEST_ATTRACTION * contrast;
  const highest = Math.max(0, mean) + STRONGEST_REPULSION * contrast;
  const tamed = energies.map((row, a) =>
    row.map(
      (energy, b) => shift + Math.max(lowest, Math.min(weights[a][b] > 0 ? energy : mean, highest)),
    ),
  );
  const unit = Math.max(contrast, ...tamed.flat().map(Math.abs)) / LARGEST_CONTACT;
  const matrix = new Int16Array(ROW_LENGTH * ROW_LENGTH);
  const meanContacts = tamed.map((row, a) => {
    matrix.set(
      row.map((energy) => Math.round(energy / unit)),
      (a + 1) * ROW_LENGTH + 1,
    );
    const total = weights[a].reduce((sum, weight) => sum + weight, 0);
    return row.reduce((sum, energy, b) => sum + weights[a][b] * energy, 0) / (total || 1) / unit;
  });
  const rows = rowsOf(kinds, contacts);
  return {
    matrix,
    rows,
    kindCount: present.length,
    unit,
    contrast: contrast / unit,
    priceScale: Math.max(contrast, -mean - shift) / unit,
    bondExcesses: Float32Array.from(rows, (row, at) =>
      [rows[at - 1], rows[at + 1]].reduce(
        (sum, other) =>
          other ? sum + matrix[row * ROW_LENGTH + other] - meanContacts[row - 1] : sum,
        0,
      ),
    ),
    burials: Float32Array.from(rows, (row) =>
      Math.min(0, lattice.neighbours * meanContacts[row - 1]),
    ),
  };
}

/** The matrix with every contact raised by so many contrasts. Only six such contacts are sure to fit. */
export function loosened(
  { matrix, kindCount, contrast }: GuestModel,
  contrasts: number,
): Int16Array {
  const raised = matrix.slice();
  for (let a = 1; a <= kindCount; a++) {
    for (let b = 1; b <= kindCount; b++) {
      raised[a * ROW_LENGTH + b] += Math.round(contrasts * contrast);
    }
  }
  return raised;
}
