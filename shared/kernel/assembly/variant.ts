// The kernel is compiled once per lattice and grid, so that these are constants in the hot loop.

/** Neighbours of a site: 4 (square), 6 (cubic) or 12 (FCC). */
export const NEIGHBOURS: i32 = BUILD_NEIGHBOURS;

/** True for the fast walled box, false for the hash grid that has no edge. */
export const BOXED: bool = BUILD_BOXED != 0;

export const IS_FCC: bool = NEIGHBOURS == 12;
export const IS_FLAT: bool = NEIGHBOURS == 4;
/** In the plane, strands that have crossed cannot be parted, and guests did not pay. */
export const HAS_GUESTS: bool = BOXED && !IS_FLAT;

export const MAX_RESIDUES: i32 = 5000;
