// Lists all folds of one length, or all in a box. The listing is cut into parts, which any thread can
// turn into a trie of contact maps. One thread then merges those tries.

import { InputError } from '../../errors.js';
import { compactCount } from '../../text.js';
import type { StabilityCalls } from '../kernel/calls.js';
import type { KernelModules } from '../kernel/kernel.js';
import { openStabilityKernel } from '../kernel/stability-kernel.js';
import type { Lattice, LatticeName } from '../lattices/lattice.js';
import { LATTICES } from '../lattices/lattices.js';
import { type Box, describeBox } from '../model/box.js';
import { compiled, type Ensemble, MOST_TRIE_NODES } from './ensemble.js';

/**
 * The longest chain in a box, by dimensions. The kernel's sets of residues and its grid allow no
 * more.
 */
const MOST_BOXED_RESIDUES = { 2: 63, 3: 48 };
/**
 * Limits that keep the listing to about a minute, or two in a long box that is two sites wide. A
 * compact fold shares few of its contacts with other folds, so far fewer compact folds fit in memory.
 * They share fewest in a box that is at least 3x3x2.
 */
const MOST_IN_A_BOX = { visits: 5e9, folds: 3e7, compactFolds: 5e6, inAThickBox: 2.2e6 };
const MEMORY_LIMIT = '2 GB of memory';
const TRIE_NODE_WORDS = 4;
/**
 * A box is first probed `rough` times. Unless that estimate is `margin` times below the limits, it
 * is probed `careful` times.
 */
const PROBES = { rough: 10_000, margin: 5, careful: 100_000 };
/**
 * The listing is cut by the folds' first bonds, into about `beginnings` ranges at most. It has about
 * `usual` parts. It has fewer or more if each would otherwise visit fewer than `fewestVisits` partial
 * walks, or more than `mostVisits`.
 */
const PARTS = { beginnings: 2000, usual: 100, fewestVisits: 5e5, mostVisits: 1e7 };

/** The refusal of a chain that has too many folds. */
export class TooManyFolds extends InputError {}

const REMEDIES = 'list the competing folds with --among, or estimate with "firefold thermo"';

function tooManyInBox(lattice: Lattice, residues: number, box: Box, limit: string): TooManyFolds {
  return new TooManyFolds(
    `${residues} residues in the box ${describeBox(box, lattice)} have too many folds to enumerate; the limit is ${limit}, which allows 27 residues in 3x3x3 and 36 in 6x6; give a smaller --box, ${REMEDIES}`,
  );
}

/** The smallest box with nearly equal sides that holds the chain, as --box takes it. */
function snugBox({ dimensions }: Lattice, residues: number): string {
  const sides = new Array<number>(dimensions).fill(1);
  for (let axis = 0; sides.reduce((a, b) => a * b) < residues; axis++) sides[axis % dimensions]++;
  return sides.join('x');
}

/** Estimates the size of a box's listing. Above a share of 1, it is too large. */
function probeBox(
  calls: StabilityCalls,
  [, middleSide, shortestSide]: Box,
  probes: number,
): { visits: number; mostFolds: number; shareOfLimits: number } {
  const visits = calls.probeWalks(probes);
  const folds = calls.probedFolds();
  const isThick = middleSide >= 3 && shortestSide >= 2;
  const mostCompact = isThick ? MOST_IN_A_BOX.inAThickBox : MOST_IN_A_BOX.compactFolds;
  // In a nearly full box most walks die out before their end.
  const mostFolds = visits > 20 * folds ? mostCompact : MOST_IN_A_BOX.folds;
  return {
    visits,
    mostFolds,
    shareOfLimits: Math.max(visits / MOST_IN_A_BOX.visits, folds / mostFolds),
  };
}

/**
 * Refuses at once an ensemble that is too large to list. Returns an estimate of the partial walks
 * to visit.
 */
function checkReach(
  calls: StabilityCalls,
  lattice: Lattice,
  residues: number,
  box: Box | undefined,
): number {
  const limit = lattice.mostEnumeratedResidues;
  if (residues <= limit) return calls.probeWalks(100);
  if (!box) {
    const inBox = lattice.tuning.confined
      ? `take only the compact folds with --box ${snugBox(lattice, residues)}, `
      : '';
    const roomier = Object.values(LATTICES).find(
      (other) => other.mostEnumeratedResidues >= residues,
    );
    const elsewhere = roomier ? `use --lattice ${roomier.name}, ` : '';
    throw new TooManyFolds(
      `${residues} residues have too many folds to enumerate; the limit on the ${lattice.name} lattice is ${limit}; ${elsewhere}${inBox}${REMEDIES}`,
    );
  }
  const longest = MOST_BOXED_RESIDUES[lattice.dimensions];
  if (residues > longest) throw tooManyInBox(lattice, residues, box, `${longest} residues`);
  const rough = probeBox(calls, box, PROBES.rough);
  if (rough.shareOfLimits * PROBES.margin <= 1) return rough.visits;
  const { visits, mostFolds, shareOfLimits } = probeBox(calls, box, PROBES.careful);
  if (shareOfLimits <= 1) return visits;
  throw tooManyInBox(lattice, residues, box, `about ${compactCount(mostFolds)} folds`);
}

/** The folds whose first `bonds` bonds are a beginning numbered from `first` to `end` − 1. */
export interface Part {
  lattice: LatticeName;
  residues: number;
  box?: Box;
  bonds: number;
  first: number;
  end: number;
}

/** Lists the parts of one listing, in the same memory again and again. */
export class PartLister {
  private readonly calls: StabilityCalls;

  constructor(
    modules: KernelModules,
    private readonly example: Part,
  ) {
    const { lattice, residues, box } = example;
    this.calls = openStabilityKernel(modules, LATTICES[lattice], residues, box);
  }

  suits({ lattice, residues, box }: Part): boolean {
    const { example } = this;
    return (
      lattice === example.lattice &&
      residues === example.residues &&
      box?.join() === example.box?.join()
    );
  }

  trieOf({ bonds, first, end }: Part): Int32Array {
    const address = this.calls.openTrie(MOST_TRIE_NODES);
    this.calls.listWalks(bonds, first, end);
    return new Int32Array(
      this.calls.memory.buffer,
      address,
      TRIE_NODE_WORDS * this.calls.trieSize(),
    ).slice();
  }
}

export class Listing {
  readonly parts: Part[];
  private readonly calls: StabilityCalls;
  private readonly trieAddress: number;

  /** Refuses a chain that has too many folds. */
  constructor(
    modules: KernelModules,
    private readonly lattice: Lattice,
    private readonly residues: number,
    private readonly box?: Box,
    private readonly mostNodes = MOST_TRIE_NODES,
  ) {
    const calls = (this.calls = openStabilityKernel(modules, lattice, residues, box));
    const visits = checkReach(calls, lattice, residues, box);
    const { usual, fewestVisits, mostVisits } = PARTS;
    const parts = Math.ceil(visits / Math.min(mostVisits, Math.max(fewestVisits, visits / usual)));
    this.trieAddress = calls.openTrie(mostNodes);
    // With rotations and reflections counted once, the first two bonds leave hardly any choice.
    const depth = 2 + Math.log(PARTS.beginnings) / Math.log(lattice.connectiveConstant);
    const bonds = Math.min(residues - 2, Math.ceil(depth));
    const beginnings = calls.listWalks(bonds, 0, 0);
    const stride = Math.ceil(beginnings / parts);
    this.parts = Array.from({ length: Math.ceil(beginnings / stride) }, (_, at) => {
      const first = at * stride;
      return { lattice: lattice.name, residues, box, bonds, first, end: first + stride };
    });
  }

  /** Takes the trie of one part. */
  add(trie: Int32Array): void {
    const { calls } = this;
    const address = calls.roomForTrie(trie.length / TRIE_NODE_WORDS);
    new Int32Array(calls.memory.buffer, address).set(trie);
    calls.mergeTrie(address, 0, 0);
    if (calls.trieSize() === this.mostNodes) throw this.outOfMemory();
  }

  /** Call this once, when all parts have been added. */
  ensemble(): Ensemble {
    const { calls, lattice, residues, box, trieAddress } = this;
    const tables = compiled(calls, trieAddress, residues);
    if (!tables) throw this.outOfMemory();
    return { lattice: lattice.name, residues, box, ...tables };
  }

  private outOfMemory(): TooManyFolds {
    const { lattice, residues, box } = this;
    return box
      ? tooManyInBox(lattice, residues, box, MEMORY_LIMIT)
      : new TooManyFolds(
          `${residues} residues have too many folds to enumerate; the limit is ${MEMORY_LIMIT}; ${REMEDIES}`,
        );
  }
}
