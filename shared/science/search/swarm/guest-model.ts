// The energy model for annealing with guests: 16-bit contact energies between the kinds in the
// chain, with extreme entries clamped. This model only steers the search. Every fold is scored
// again under the true matrix.
//
// A contrast, the unit of the limits below, is the typical spread of the contact energies
// (temperatures.ts).

import type { Protein } from '../../model/protein.js';
import type { PossibleContacts } from './contacts.js';
import { ROW_LENGTH, rowsOf } from './rows.js';
import type { EnergyScale } from './temperatures.js';

/** Twelve contacts must sum within 16 bits. */
const LARGEST_CONTACT = 2700;
/**
 * In contrasts below the mean. An attraction this strong already decides every move that it is part
 * of.
 */
const STRONGEST_ATTRACTION = 10;
/**
 * In contrasts. With stronger repulsions, residues would become guests only to avoid each other.
 */
export const STRONGEST_REPULSION = 2;
/**
 * In contrasts. This mean attraction already makes a chain compact, and prices could not keep up
 * with a stronger one.
 */
const STRONGEST_MEAN = 2.5;

export interface GuestModel {
  /** Row and column 0 are for an empty site. */
  matrix: Int16Array;
  /** Each residue's row in `matrix`. */
  rows: Uint8Array;
  kindCount: number;
  /** The true energy, in millionths, of one unit of `matrix`. */
  unit: number;
  /** The contrast, in units of `matrix`. */
  contrast: number;
  /**
   * The scale of price changes, in units of `matrix`: the mean attraction, or the contrast if that
   * is larger.
   */
  priceScale: number;
  /** Per residue, its estimated energy when fully buried, at most 0. */
  burials: Float32Array;
  /**
   * Per residue, the contact energy with its bonded neighbours, less as many mean contacts. The
   * kernel counts bonded pairs as contacts, so the first prices allow for this.
   */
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
  const clamped = energies.map((row, a) =>
    row.map(
      (energy, b) => shift + Math.max(lowest, Math.min(weights[a][b] > 0 ? energy : mean, highest)),
    ),
  );
  const unit = Math.max(contrast, ...clamped.flat().map(Math.abs)) / LARGEST_CONTACT;
  const matrix = new Int16Array(ROW_LENGTH * ROW_LENGTH);
  const meanContacts = clamped.map((row, a) => {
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

/**
 * The matrix with `contrasts` added to every contact, which keeps a globule open. Twelve raised
 * contacts might overflow 16 bits, so this is not for FCC.
 */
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
