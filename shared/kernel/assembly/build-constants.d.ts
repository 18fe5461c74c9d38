// Supplied by the build for each variant of the kernel.
declare const BUILD_NEIGHBOURS: i32;
declare const BUILD_BOXED: i32;
