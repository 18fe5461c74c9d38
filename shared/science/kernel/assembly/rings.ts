// The shortest rings of the lattice. A chain gets a bulge when one of its bonds is replaced by the
// rest of a ring through that bond. On the square lattice:
//
//                  x---x
//                  |   |       BULGE_SITES = 2
//   a---b    =>    a   b       RINGS_OF_A_BOND = 2 (above and below)

import { neighbourOf, Site, steps, touches } from './geometry';
import { Table } from './table';
import { DIRECTIONS, NEIGHBOURS } from './variant';

/** The sites of a ring besides the two of one bond. */
export declare const BULGE_SITES: i32;
export declare const RINGS_OF_A_BOND: i32;

const bulges = changetype<Table<Site>>(memory.data(DIRECTIONS * RINGS_OF_A_BOND * BULGE_SITES * 8));
const trail = changetype<Table<Site>>(memory.data((BULGE_SITES + 1) * 8));
let filled = 0;

/** Site number `place` of a bulge, relative to the start of the bond that the bulge replaces. */
// @inline
export function bulgeSite(direction: i32, ring: i32, place: i32): Site {
  return bulges[(direction * RINGS_OF_A_BOND + ring) * BULGE_SITES + place];
}

function followTrail(last: i32, end: Site): void {
  if (last == BULGE_SITES) {
    if (touches(trail[last], end)) {
      for (let k = 1; k <= last; k++) bulges[filled++] = trail[k] - trail[0];
    }
    return;
  }
  for (let d = 0; d < NEIGHBOURS; d++) {
    const site = neighbourOf(trail[last], d);
    if (site == end || (last > 0 && site == trail[last - 1])) continue;
    trail[last + 1] = site;
    followTrail(last + 1, end);
  }
}

/** Call once the geometry is built. */
export function buildRings(): void {
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    trail[0] = direction < NEIGHBOURS ? 0 : steps[0];
    followTrail(0, trail[0] + steps[direction]);
  }
}
