// Entry point of the kernel with the hash grid.

export * from './wrapped';
export * from './firefly';
