// The kernel is compiled once per lattice and grid, so that these are constants in the hot loop.

// BUILD_LATTICE is a place in the list of compile.mjs.
export const IS_FCC: bool = BUILD_LATTICE == 2;
export const IS_TRIANGULAR: bool = BUILD_LATTICE == 3;
export const IS_BCC: bool = BUILD_LATTICE == 4;
export const IS_DIAMOND: bool = BUILD_LATTICE == 5;
export const IS_FLAT: bool = BUILD_LATTICE == 0 || IS_TRIANGULAR;
export const HAS_TRIANGLES: bool = IS_FCC || IS_TRIANGULAR;
export const NEIGHBOURS: i32 = IS_FCC ? 12 : IS_BCC ? 8 : IS_DIAMOND || BUILD_LATTICE == 0 ? 4 : 6;
/** Diamond has one set of directions for even sites, and then one for odd sites. */
export const DIRECTIONS: i32 = IS_DIAMOND ? 2 * NEIGHBOURS : NEIGHBOURS;

/** True for the fast box, false for the hash grid that has no edge. */
export const BOXED: bool = BUILD_GRID != 0;
/** The box has no walls, and wraps around further away than a short chain can reach. */
export const WRAPS: bool = BUILD_GRID == 2;

/** In the plane, strands that have crossed cannot be parted, and guests did not pay. */
export const HAS_GUESTS: bool = BOXED && !IS_FLAT;

export const MAX_RESIDUES: i32 = 5000;
