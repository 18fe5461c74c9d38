// The host's side of the kernel: the hot loops, written in AssemblyScript and run as WebAssembly.
//
//   assembly/            the kernel's source; start at common.ts
//   compile.mjs          builds one .wasm file for each kernel and lattice
//   constants.ts         the lattice's constants, which that build writes into the source
//   modules.ts           reads the .wasm files
//   calls.ts             the types of their exports, and the order in which to call them
//   kernel.ts            `Kernel` wraps one instance, and `Kernels` picks the instance for a task
//   stability-kernel.ts  opens the kernel for stability, which needs no sequence
//
// A thread has at most one instance of each kernel for each lattice. The members of a population
// share it: each is loaded, advanced and read back before the next.

import { EnvironmentError } from '../../errors.js';
import type { Conformation, Fold } from '../model/conformation.js';
import { contactEnergy } from '../model/energy-model.js';
import type { Lattice } from '../lattices/lattice.js';
import type { Protein } from '../model/protein.js';
import type {
  BoxedCalls,
  CommonCalls,
  ConfinedCalls,
  ExactCalls,
  GrowthCalls,
  SamplingCalls,
  TallyingCalls,
  UnboxedCalls,
} from './calls.js';

const MAX_KINDS = 26;
/**
 * The longest chain for the grid that wraps around, by dimensions. Such a chain cannot reach round
 * the grid and meet itself, even while a move adds a bulge.
 */
const MOST_WRAPPED_RESIDUES = { 2: 390, 3: 150 };

export const KERNEL_NAMES = ['boxed', 'unboxed', 'exact', 'wrapped', 'stability'] as const;
type KernelName = (typeof KERNEL_NAMES)[number];
/**
 * The bytes of each .wasm file, by name. They are compiled on demand, since a thread needs few of
 * them. V8 shares the compiled code among threads.
 */
export type KernelModules = Record<string, Uint8Array<ArrayBuffer>>;

export function moduleName(name: KernelName, lattice: Lattice): string {
  return `${name}-${lattice.name}`;
}

export function instantiate(module: KernelModules[string]): unknown {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(module)).exports;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new EnvironmentError(
      'there is no address space or memory for WebAssembly; raise "ulimit -v", use fewer threads, ' +
        'or start Node 20.15 or later with --disable-wasm-trap-handler',
    );
  }
}

export class Kernel<Calls extends CommonCalls = CommonCalls> {
  readonly calls: Calls;
  private bondsView: Uint8Array = new Uint8Array(0);
  private protein?: Protein;

  constructor(module: KernelModules[string], lattice: Lattice) {
    this.calls = instantiate(module) as Calls;
    const vectors = lattice.steps.flat();
    this.words(this.calls.stepVectorsAddress(), vectors.length).set(vectors);
    this.calls.defineLattice();
    if (!('turnsAddress' in this.calls)) return;
    const calls = this.calls as CommonCalls as TallyingCalls;
    this.write(calls.turnsAddress(), Uint8Array.from(lattice.symmetries.flat()));
    calls.defineSymmetries(lattice.symmetries.length);
  }

  /** A window on the kernel's memory, through which conformations pass in and out. */
  get bonds(): Uint8Array {
    // A view goes empty when the memory grows.
    if (this.bondsView.length === 0) {
      this.bondsView = this.bytes(this.calls.bondsAddress(), (this.protein?.kinds.length ?? 1) - 1);
    }
    return this.bondsView;
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.calls.memory.buffer, address, length);
  }

  /** Copies data into the kernel's memory. */
  write(address: number, data: ArrayBufferView): void {
    this.bytes(address, data.byteLength).set(
      new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    );
  }

  /** Gives the kernel this protein's sequence and matrix, unless it has them already. */
  use(protein: Protein): this {
    if (protein === this.protein) return this;
    const { model, kinds } = protein;
    const matrix = this.words(this.calls.contactMatrixAddress(), MAX_KINDS ** 2).fill(0);
    for (let a = 0; a < model.alphabet.length; a++) {
      for (let b = 0; b < model.alphabet.length; b++) {
        matrix[a * MAX_KINDS + b] = contactEnergy(model, a, b);
      }
    }
    this.bytes(this.calls.kindsAddress(), kinds.length).set(kinds);
    this.calls.defineSequence(kinds.length);
    this.bondsView = this.bytes(this.calls.bondsAddress(), kinds.length - 1);
    this.protein = protein;
    return this;
  }

  /** Makes a valid conformation the kernel's chain. False if it is too spread out for the grid. */
  load(conformation: Conformation): boolean {
    this.bonds.set(conformation);
    return this.calls.loadBonds() === 1;
  }

  chain(): Fold {
    this.calls.storeBonds();
    return { conformation: this.bonds.slice(), energy: this.calls.chainEnergy() };
  }

  lowest(): Fold {
    this.calls.storeLowest();
    return { conformation: this.bonds.slice(), energy: this.calls.lowestEnergy() };
  }

  /** Returns the folds that were recorded since `watchFolds`, and stops recording. */
  takeMet(): Conformation[] {
    const met: Conformation[] = [];
    while (this.calls.storeMet(met.length) === 1) met.push(this.bonds.slice());
    this.calls.watchFolds(0, 0);
    return met;
  }

  words(address: number, length: number): Int32Array {
    return new Int32Array(this.calls.memory.buffer, address, length);
  }
}

export type BoxedKernel = Kernel<BoxedCalls>;
export type ConfinedKernel = Kernel<ConfinedCalls>;
export type ExactKernel = Kernel<ExactCalls>;
export type UnboxedKernel = Kernel<UnboxedCalls>;

export class Kernels {
  private readonly instances = new Map<string, Kernel>();

  constructor(private readonly modules: KernelModules) {}

  /** Fast, for conformations up to about 90 sites across (square: 390). */
  boxed(protein: Protein): BoxedKernel {
    return this.kernel('boxed', protein) as BoxedKernel;
  }

  /** Slower, for any conformation. */
  unboxed(protein: Protein): UnboxedKernel {
    return this.kernel('unboxed', protein) as UnboxedKernel;
  }

  /** For a chain that must fit the user's box. This method has a small grid of its own. */
  confined(protein: Protein): ConfinedKernel {
    return this.kernel('unboxed', protein) as ConfinedKernel;
  }

  /** For exhaustive search. */
  exact(protein: Protein): ExactKernel {
    return this.kernel('exact', protein) as ExactKernel;
  }

  /** For beam growth. */
  growing(protein: Protein): Kernel<GrowthCalls> {
    return this.kernel('wrapped', protein) as Kernel<GrowthCalls>;
  }

  /** For sampling. Neither of these grids has walls, which would bias the samples. */
  sampling(protein: Protein): Kernel<SamplingCalls> {
    const isShort = protein.kinds.length <= MOST_WRAPPED_RESIDUES[protein.lattice.dimensions];
    return this.kernel(isShort ? 'wrapped' : 'unboxed', protein) as Kernel<SamplingCalls>;
  }

  /** Loads a conformation into the fastest kernel that can hold it, and returns that kernel. */
  holding(protein: Protein, conformation: Conformation): Kernel {
    const boxed = this.boxed(protein);
    if (boxed.load(conformation)) return boxed;
    const unboxed = this.unboxed(protein);
    unboxed.load(conformation);
    return unboxed;
  }

  private kernel(entry: KernelName, protein: Protein): Kernel {
    const name = moduleName(entry, protein.lattice);
    const kernel = this.instances.get(name) ?? new Kernel(this.modules[name], protein.lattice);
    this.instances.set(name, kernel);
    return kernel.use(protein);
  }
}
