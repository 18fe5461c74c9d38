// Compiles the AssemblyScript kernel, once per lattice and grid.

import { readFile } from 'node:fs/promises';
import path from 'node:path';
import asc from 'assemblyscript/asc';

const SOURCE = 'shared/science/kernel/assembly';

/** assembly/variant.ts knows them by their places here. */
export const KERNEL_LATTICES = ['square', 'cubic', 'fcc'];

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
 * @param {'boxed' | 'unboxed'} grid
 * @param {string} lattice
 * @param {string} directory Where the .wasm file goes.
 * @returns {Promise<void>}
 */
export async function compileKernel(grid, lattice, directory) {
  const { error, stderr } = await asc.main(
    [
      `${SOURCE}/${grid}.ts`,
      ...['--outFile', `${directory}/${grid}-${lattice}.wasm`],
      ...['--use', `BUILD_LATTICE=${KERNEL_LATTICES.indexOf(lattice)}`],
      ...['--use', `BUILD_BOXED=${grid === 'boxed' ? 1 : 0}`],
      ...['--use', 'abort=', '--runtime', 'stub', '--noAssert', '--zeroFilledMemory'],
      // Without guard regions, V8 reserves as much address space as a memory may grow to.
      ...['--maximumMemory', grid === 'boxed' ? '1536' : '128'],
      ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--enable', 'simd'],
    ],
    { readFile: readSource },
  );
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
}
