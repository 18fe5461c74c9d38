import { readFileSync } from 'node:fs';
import { LATTICES } from '../lattices/lattices.js';
import { KERNEL_NAMES, type KernelModules, moduleName } from './kernel.js';

let modules: KernelModules | undefined;

export function loadKernelModules(): KernelModules {
  const names = Object.values(LATTICES).flatMap((lattice) =>
    KERNEL_NAMES.map((name) => moduleName(name, lattice)),
  );
  modules ??= Object.fromEntries(
    names.map((name) => [name, readFileSync(new URL(`./wasm/${name}.wasm`, import.meta.url))]),
  );
  return modules;
}
