// The kernel is compiled once per lattice and grid, so that these are constants in the hot loop.

// BUILD_LATTICE is a place in the list of compile.mjs.
export const IS_FLAT: bool = BUILD_LATTICE == 0;
export const IS_FCC: bool = BUILD_LATTICE == 2;
export const NEIGHBOURS: i32 = IS_FCC ? 12 : IS_FLAT ? 4 : 6;

/** True for the fast walled box, false for the hash grid that has no edge. */
export const BOXED: bool = BUILD_BOXED != 0;

/** In the plane, strands that have crossed cannot be parted, and guests did not pay. */
export const HAS_GUESTS: bool = BOXED && !IS_FLAT;

export const MAX_RESIDUES: i32 = 5000;
