// Entry point of the kernel with the hash grid.

export * from './common';
export * from './firefly';
