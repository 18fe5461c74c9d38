// The host's side of the WebAssembly kernel. A thread has one of each kernel for each lattice, through
// which all of its members pass in turn.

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
/** By dimensions. Even with a bulge about to be put in, so long a chain cannot reach round the box. */
const MOST_WRAPPED_RESIDUES = { 2: 390, 3: 150 };

export const KERNEL_NAMES = ['boxed', 'unboxed', 'exact', 'wrapped', 'stability'] as const;
type KernelName = (typeof KERNEL_NAMES)[number];
/** Not yet compiled, since a thread needs few of them. V8 shares the code of equal bytes among threads. */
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

  /** The conformation must be valid. False if it is too spread out for the box. */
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

  /** The folds met since `watchFolds`, which ends the watch. */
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

  /** For a chain that must fit the user's box. It has a small grid of its own. */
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

  /** With no walls, which would bias a sample. */
  sampling(protein: Protein): Kernel<SamplingCalls> {
    const isShort = protein.kinds.length <= MOST_WRAPPED_RESIDUES[protein.lattice.dimensions];
    return this.kernel(isShort ? 'wrapped' : 'unboxed', protein) as Kernel<SamplingCalls>;
  }

  /** The fastest kernel that can hold a conformation, with it loaded. */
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
