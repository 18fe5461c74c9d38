// The sequence as threading sees it: hydrophobic (H) or polar (P).

import { length } from '../chain';
import { Table } from '../table';
import { HAS_TRIANGLES, MAX_RESIDUES } from '../variant';

/** Filled by the host: 1 for H, 0 for P. */
export const hydrophobic = changetype<Table<u8>>(memory.data(MAX_RESIDUES));

export let hydrophobicCount: i32 = 0;

export function countHydrophobics(): void {
  hydrophobicCount = 0;
  for (let i = 0; i < length; i++) hydrophobicCount += hydrophobic[i];
}

// @inline
export function isHydrophobic(residue: i32): bool {
  return hydrophobic[residue] != 0;
}

export function isPolar(residue: i32): bool {
  return residue >= 0 && residue < length && !isHydrophobic(residue);
}

/**
 * On the square and cubic lattices a chain alternates between even and odd cells, so even residues
 * are kept on even cells. FCC has no such rule, and every parity there is 0.
 */
// @inline
export function parityOf(residueOrCell: i32): i32 {
  return HAS_TRIANGLES ? 0 : residueOrCell & 1;
}
