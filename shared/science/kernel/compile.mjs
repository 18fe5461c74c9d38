// Compiles the AssemblyScript kernel, once for each lattice and grid.

import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';

/** @typedef {import('../lattices/lattice.js').Lattice} Lattice */

const SOURCE = 'shared/science/kernel/assembly';

/**
 * For each kernel: its kind of grid, the files whose exports the host can call, and the most pages
 * of memory that it needs. An entry file is left out if the lattice has no tuning for its method.
 */
const KERNELS = {
  unboxed: {
    BOXED: false,
    WRAPS: false,
    entries: ['common', 'sampling', 'firefly', 'confined'],
    pages: 128,
  },
  boxed: { BOXED: true, WRAPS: false, entries: ['common', 'guests', 'threading'], pages: 1536 },
  exact: { BOXED: true, WRAPS: false, entries: ['exact'], pages: 1664 },
  wrapped: { BOXED: true, WRAPS: true, entries: ['common', 'sampling', 'growth'], pages: 1536 },
  stability: { BOXED: true, WRAPS: false, entries: ['stability'], pages: 24_000 },
};

/** The TypeScript has not been compiled yet, so the lattices are bundled in memory. */
async function importLattices() {
  const { outputFiles } = await build({
    stdin: {
      contents: 'export * from "./constants"; export * from "../lattices/lattices";',
      resolveDir: path.dirname(SOURCE),
    },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

/**
 * TypeScript allows no decorator on a function, so the source writes `// @inline` and stays
 * readable to the formatter, the linter and editors. Each `declare const` gets its value here.
 * @param {string} text
 * @param {Record<string, number | boolean>} constants
 * @returns {string}
 */
function toAssemblyScript(text, constants) {
  return text
    .replace(/^\/\/ @inline$/gm, '@inline')
    .replace(/declare (const (\w+): \w+);/g, (_, declaration, name) => {
      if (name in constants) return `${declaration} = ${constants[name]};`;
      throw new Error(`the kernel needs ${name}; add it to the lattice's "kernel" field`);
    });
}

/**
 * @param {keyof typeof KERNELS} name
 * @param {{ name: string, unused: string[], constants: Record<string, number | boolean> }} lattice
 * @param {string} directory Where the .wasm file goes.
 * @returns {Promise<void>}
 */
async function compileKernel(name, lattice, directory) {
  const { entries, pages, ...grid } = KERNELS[name];
  const { error, stderr } = await asc.main(
    [
      ...entries
        .filter((entry) => !lattice.unused.includes(entry))
        .map((entry) => `${SOURCE}/${entry}.ts`),
      ...['--outFile', `${directory}/${name}-${lattice.name}.wasm`],
      ...['--use', 'abort=', '--runtime', 'stub', '--noAssert', '--zeroFilledMemory'],
      // Without guard regions, V8 reserves as much address space as a memory may grow to.
      ...['--maximumMemory', String(pages)],
      ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--enable', 'simd'],
    ],
    {
      readFile: async (file, folder) => {
        const text = await readFile(path.resolve(folder, file), 'utf8').catch(() => null);
        return text && toAssemblyScript(text, { ...lattice.constants, ...grid });
      },
    },
  );
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
}

/**
 * @param {string} directory
 * @returns {Promise<void>}
 */
export async function compileKernels(directory) {
  const { LATTICES, kernelConstants } = await importLattices();
  const all = Object.values(LATTICES).map((/** @type {Lattice} */ lattice) => ({
    name: lattice.name,
    unused: Object.entries(lattice.tuning).flatMap(([method, tuning]) => (tuning ? [] : method)),
    constants: kernelConstants(lattice),
  }));
  const threads = Math.min(availableParallelism(), all.length);
  const workers = Array.from({ length: threads }, (_, thread) => {
    const lattices = all.filter((_, at) => at % threads === thread);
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
