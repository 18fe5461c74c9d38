// Sums over conformations for each distinct energy, which exact curves need where levels are bins.
// The rows lie one after another, and a hash table finds an energy's row:
//
//   annex:  | slots: a row's number + 1, or 0 | rows: energy, conformations, n² Rg², ends² |

import { annex, openAnnex } from '../annex';

const SLOT_BITS: i32 = 19;
const SLOT_BYTES: usize = 4 << SLOT_BITS;
const ROW_BYTES: usize = 32;

let rowCount = 0;

export function openEnergies(): void {
  openAnnex(SLOT_BYTES + (ROW_BYTES << SLOT_BITS));
}

export function energyRowsAddress(): usize {
  return annex() + SLOT_BYTES;
}

/** The host must empty the table long before it has 2^19 rows. */
export function energyRowCount(): i32 {
  return rowCount;
}

/** Leaves the annex all zeros, as branch and bound expects it. */
export function forgetEnergies(): void {
  memory.fill(annex(), 0, SLOT_BYTES + ROW_BYTES * rowCount);
  rowCount = 0;
}

// @inline
function rowOf(energy: i64): usize {
  let slot = usize((u64(energy) * 0x9e3779b97f4a7c15) >> (64 - SLOT_BITS)) * 4;
  for (; load<i32>(annex() + slot) != 0; slot = (slot + 4) & (SLOT_BYTES - 1)) {
    const row = energyRowsAddress() + ROW_BYTES * (load<i32>(annex() + slot) - 1);
    if (load<i64>(row) == energy) return row;
  }
  const added = energyRowsAddress() + ROW_BYTES * rowCount;
  store<i32>(annex() + slot, ++rowCount);
  store<i64>(added, energy);
  return added;
}

// @inline
export function addToEnergy(energy: i64, gyration: i64, ends: i64, images: i64): void {
  const row = rowOf(energy);
  store<i64>(row, load<i64>(row, 8) + images, 8);
  store<i64>(row, load<i64>(row, 16) + images * gyration, 16);
  store<i64>(row, load<i64>(row, 24) + images * ends, 24);
}
