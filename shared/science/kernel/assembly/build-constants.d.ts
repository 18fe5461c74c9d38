// Supplied by the build for each variant of the kernel.
declare const BUILD_LATTICE: i32;
declare const BUILD_GRID: i32;
