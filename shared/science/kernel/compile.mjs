// Compiles the AssemblyScript kernel, once per lattice and entry point.

import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import asc from 'assemblyscript/asc';

const SOURCE = 'shared/science/kernel/assembly';

/** assembly/variant.ts knows them by their places here. */
const KERNEL_LATTICES = ['square', 'cubic', 'fcc', 'triangular', 'bcc', 'diamond'];
const WITH_THREADING = KERNEL_LATTICES.slice(0, 3);

/** By entry point: its BUILD_GRID, and the most pages of memory that it needs. */
const KERNELS = {
  unboxed: { grid: 0, pages: 128 },
  boxed: { grid: 1, pages: 1536 },
  exact: { grid: 1, pages: 1664 },
  wrapped: { grid: 2, pages: 256 },
};

/**
 * TypeScript allows no decorator on a function, so the source writes `// @inline` and stays
 * readable to the formatter, the linter and editors.
 * @param {string} name
 * @param {string} directory
 * @returns {Promise<string | null>}
 */
async function readSource(name, directory) {
  const text = await readFile(path.resolve(directory, name), 'utf8').catch(() => null);
  return text?.replace(/^\/\/ @inline$/gm, '@inline') ?? null;
}

/**
 * @param {keyof typeof KERNELS} name
 * @param {string} lattice
 * @param {string} directory Where the .wasm file goes.
 * @returns {Promise<void>}
 */
export async function compileKernel(name, lattice, directory) {
  const entry = name === 'boxed' && !WITH_THREADING.includes(lattice) ? 'common' : name;
  const { error, stderr } = await asc.main(
    [
      `${SOURCE}/${entry}.ts`,
      ...['--outFile', `${directory}/${name}-${lattice}.wasm`],
      ...['--use', `BUILD_LATTICE=${KERNEL_LATTICES.indexOf(lattice)}`],
      ...['--use', `BUILD_GRID=${KERNELS[name].grid}`],
      ...['--use', 'abort=', '--runtime', 'stub', '--noAssert', '--zeroFilledMemory'],
      // Without guard regions, V8 reserves as much address space as a memory may grow to.
      ...['--maximumMemory', String(KERNELS[name].pages)],
      ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--enable', 'simd'],
    ],
    { readFile: readSource },
  );
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
}

/**
 * @param {string} directory
 * @returns {Promise<void>}
 */
export async function compileKernels(directory) {
  const threads = Math.min(availableParallelism(), KERNEL_LATTICES.length);
  const workers = Array.from({ length: threads }, (_, thread) => {
    const lattices = KERNEL_LATTICES.filter((_, at) => at % threads === thread);
    return once(
      new Worker(new URL(import.meta.url), { workerData: { lattices, directory } }),
      'exit',
    );
  });
  await Promise.all(workers);
}

for (const lattice of isMainThread ? [] : workerData.lattices) {
  for (const name of Object.keys(KERNELS)) await compileKernel(name, lattice, workerData.directory);
}
