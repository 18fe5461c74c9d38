// The energy model as beam growth sees it: 16-bit contact energies between the kinds in the chain,
// and the value of each kind's open faces (sides that no residue touches yet). This model only
// steers the beam; folds are scored again under the true matrix.

import type { Protein } from '../../model/protein.js';
import type { Division } from './division.js';
import { ROW_LENGTH, rowsOf } from './rows.js';

/** The kernel's units in one contrast. */
export const UNITS_PER_CONTRAST = 512;
/** Contacts are clamped to this many contrasts, which is enough to decide which prefixes go on. */
const STRONGEST_CONTACT = 16;
/**
 * What an open face of a residue is expected to gain later: `common` times the chain's mean
 * attraction, plus `own` times what the residue's kind attracts beyond that.
 */
const FACE = { own: 0.5, common: 0.12 };

export interface GrowthModel {
  /** Row and column 0 are for an empty site. */
  matrix: Int16Array;
  /** Per residue, its row in `matrix`. */
  rows: Uint8Array;
  /** Per row, the value of an open face. A contact covers two faces, and so loses both values. */
  faceValues: Int16Array;
}

export function growthModel({ kinds }: Protein, { contacts, scales }: Division): GrowthModel {
  const { energies, weights } = contacts;
  const { contrast, mean } = scales.coarse ?? scales.fine;
  // Shift a strong mean attraction towards 0, or clamping would erase the contacts' differences.
  const shift = Math.max(0, -mean / contrast - STRONGEST_CONTACT / 2);
  const inUnits = (energy: number): number =>
    UNITS_PER_CONTRAST *
    Math.max(-STRONGEST_CONTACT, Math.min(energy / contrast + shift, STRONGEST_CONTACT));
  const matrix = new Int16Array(ROW_LENGTH * ROW_LENGTH);
  const shares = weights.map((row) => row.reduce((sum, weight) => sum + weight, 0));
  const attractions = energies.map((row, a) => {
    const contactsOfKind = row.map((energy) => Math.round(inUnits(energy)));
    matrix.set(contactsOfKind, (a + 1) * ROW_LENGTH + 1);
    const sum = contactsOfKind.reduce(
      (total, energy, b) => total + weights[a][b] * Math.min(0, energy),
      0,
    );
    return sum / (shares[a] || 1);
  });
  const meanAttraction = attractions.reduce(
    (sum, attraction, a) => sum + shares[a] * attraction,
    0,
  );
  const values = attractions.map(
    (attraction) => FACE.own * (attraction - meanAttraction) + FACE.common * meanAttraction,
  );
  return {
    matrix,
    rows: rowsOf(kinds, contacts),
    faceValues: Int16Array.from({ length: ROW_LENGTH }, (_, row) =>
      Math.round(values[row - 1] ?? 0),
    ),
  };
}
