// Sums the weight of the folds in each group of contact maps. ../../../stability/mutant-groups.ts
// explains the groups, and lays out the data:
//
//   share     f64 for each group: its factor in the weight of a fold
//   weight    f64 for each group: the sum that is made here
//   row       u16 for each residue of a map: that residue's group
//   folds     u32 for each map

import { Table } from '../table';

export function weighGroups(
  sharesAt: usize,
  weightsAt: usize,
  rowsAt: usize,
  foldsAt: usize,
  maps: i32,
  residues: i32,
): void {
  const shares = changetype<Table<f64>>(sharesAt);
  const weights = changetype<Table<f64>>(weightsAt);
  const rows = changetype<Table<u16>>(rowsAt);
  const folds = changetype<Table<u32>>(foldsAt);
  for (let map = 0; map < maps; map++) {
    const start = map * residues;
    let weight = f64(folds[map]);
    for (let at = start; at < start + residues; at++) weight *= shares[rows[at]];
    for (let at = start; at < start + residues; at++) {
      const group = rows[at];
      weights[group] += weight;
    }
  }
}
