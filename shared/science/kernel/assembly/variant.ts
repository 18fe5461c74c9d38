// The kernel is compiled once for each lattice and grid, so that what differs between them is
// constant in the hot loops. Here and in every other file, the build gives each `declare const` its
// value from the lattice's data: see ../constants.ts.

export declare const NEIGHBOURS: i32;
/** Twice NEIGHBOURS where even and odd sites have different steps. */
export declare const DIRECTIONS: i32;
export declare const IS_FLAT: bool;
/** Two neighbours of a site can touch each other. Otherwise only even and odd residues can touch. */
export declare const HAS_TRIANGLES: bool;
/** How many of x, y and z one step changes. */
export declare const COORDINATES_OF_A_STEP: i32;
/** Odd sites have the even sites' steps reversed, as on diamond. */
export const HAS_SUBLATTICES: bool = DIRECTIONS > NEIGHBOURS;

/** True if the grid is an array of cells, which is fast. False if it is a hash table with no edge. */
export declare const BOXED: bool;
/** The box has no walls, and wraps around further away than a short chain can reach. */
export declare const WRAPS: bool;

export const MAX_RESIDUES: i32 = 5000;
