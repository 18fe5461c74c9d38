// Proofs of the lowest energy, and how this folder fits together. docs/proofs.md gives the
// arguments.
//
//   bounds.ts           lower bounds that need no search
//   proof.ts            the state of a proof, and pure functions that advance it
//   pieces.ts           cuts a search into pieces for threads
//   explore.ts          searches one piece in the kernel, through walk-piece.ts
//   cores.ts, tree.ts   fill the kernel's tables for the two methods
//
// A proof raises a floor, from the first bound up to the best fold's energy. It goes in stages.
// While the method of cores applies, each stage searches one energy. After that, one stage of
// branch and bound searches the whole tree. A stage's pieces may be explored in any order:
//
//   beginProof --> taskOf --> explore --> withExplored --> ... until no piece is left

import type { Kernels } from '../kernel/kernel.js';
import { type Fold, isSameShape } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import { conformationsOf } from '../model/spectrum.js';
import { barOf } from '../search/best-folds.js';
import { type Bound, immediateBound, packingBasis } from './bounds.js';
import { coreModelOf, hasMainCluster } from './cores.js';
import { type Count, explore, type Explored, type Task } from './explore.js';
import { comparePaths, merged, type Piece, WHOLE_SEARCH } from './pieces.js';
import { MOST_TREE_RESIDUES } from './tree.js';

export const PROOF_METHODS = ['tree', 'cores', 'none', 'done'] as const;

/**
 * Up to this many conformations, searching them all is quicker than listing cores or first looking
 * for a good fold.
 */
export const FEW_CONFORMATIONS = 3e6;

const BASES = {
  tree: 'branch and bound over all conformations',
  cores: 'exhaustive threading of all denser cores',
};

export interface Goal {
  protein: Protein;
  top: number;
  counts: boolean;
}

export interface RankedFold extends Fold {
  /**
   * The path of the piece that found this fold. It breaks ties of energy, so that the result does
   * not depend on which piece finished first. A fold given from outside has no path, and wins a
   * tie.
   */
  foundFrom?: number[];
}

export interface Proof {
  /** With "none", no method can go on. */
  method: (typeof PROOF_METHODS)[number];
  /** Every fold below this energy has been met. */
  floor: number;
  basis: string;
  /** What is left of the stage, in the order of the search. */
  pieces: readonly Piece[];
  best: readonly RankedFold[];
  count?: Count;
}

export function boundOf({ floor, basis, best }: Proof): Bound {
  return { energy: Math.min(floor, best[0].energy), basis };
}

function wantsCount({ counts }: Goal, { best, floor }: Proof): boolean {
  return counts && best[0].energy >= floor;
}

/** The highest energy at which a fold found at `path` or later would join the best folds. */
function upToFrom({ top }: Goal, { best }: Proof, path?: readonly number[]): number {
  const rival = best.at(top - 1)?.foundFrom;
  return barOf(best, top) - Number(!(path && rival && comparePaths(path, rival) < 0));
}

function isNeeded(goal: Goal, proof: Proof, path?: readonly number[]): boolean {
  return wantsCount(goal, proof) || upToFrom(goal, proof, path) >= proof.floor;
}

/** Whether any exhaustive method may apply. */
export function isWithinReach(protein: Protein): boolean {
  return protein.kinds.length <= MOST_TREE_RESIDUES || coreModelOf(protein) !== undefined;
}

/** Begins the next stage with the method that applies, or ends the proof. */
function withStage(goal: Goal, proof: Proof, mayUseCores: boolean): Proof {
  const { protein } = goal;
  if (!isNeeded(goal, proof)) return { ...proof, method: 'done', pieces: [] };
  const core = mayUseCores ? coreModelOf(protein) : undefined;
  if (core && hasMainCluster(protein, core, proof.floor)) {
    return { ...proof, method: 'cores', pieces: [WHOLE_SEARCH] };
  }
  if (protein.kinds.length > MOST_TREE_RESIDUES) return { ...proof, method: 'none', pieces: [] };
  return { ...proof, method: 'tree', pieces: [WHOLE_SEARCH] };
}

/**
 * What the bound rests on after a stage. A stage searches only from the floor up, so the floor's
 * own basis stays.
 */
function basisAfter({ protein }: Goal, { basis }: Proof, method: keyof typeof BASES): string {
  const core = method === 'cores' ? coreModelOf(protein) : undefined;
  const packing = core ? [packingBasis(protein.lattice.packing.source(core.sites))] : [];
  return [...new Set([BASES[method], ...packing, ...basis.split('; ')])].join('; ');
}

/** Drops the pieces that no longer matter, and goes on to the next stage after the last. */
function settled(goal: Goal, proof: Proof): Proof {
  const pieces = proof.pieces.filter(({ path }) => isNeeded(goal, proof, path));
  if (pieces.length > 0) return { ...proof, pieces };
  const { method, best } = proof;
  if (method === 'none' || method === 'done' || !isNeeded(goal, proof)) {
    return withStage(goal, proof, false);
  }
  const floor =
    method === 'tree'
      ? Math.max(proof.floor, best[0].energy)
      : proof.floor + (coreModelOf(goal.protein)?.unit ?? 0);
  const raised = {
    ...proof,
    floor,
    basis: basisAfter(goal, proof, method),
  };
  return method === 'tree'
    ? { ...raised, method: 'done', pieces: [] }
    : withStage(goal, raised, true);
}

function refuseIfRefuted({ energy, basis }: Bound, [lowest]: readonly Fold[]): void {
  if (lowest.energy < energy) {
    throw new Error(`this fold is below the bound by ${basis}; please report it`);
  }
}

/** `best` must hold at least one fold. Its folds must be distinct, and lowest first. */
export function beginProof(
  goal: Goal,
  best: readonly Fold[],
  mayUseCores = conformationsOf(goal.protein) > FEW_CONFORMATIONS,
): Proof {
  const { energy: floor, basis } = immediateBound(goal.protein);
  refuseIfRefuted({ energy: floor, basis }, best);
  return withStage(goal, { method: 'none', floor, basis, pieces: [], best }, mayUseCores);
}

function withFolds(
  { protein, top }: Goal,
  best: readonly RankedFold[],
  folds: readonly RankedFold[],
): RankedFold[] {
  const ranked = [...best, ...folds].sort(
    (a, b) => a.energy - b.energy || comparePaths(a.foundFrom ?? [-1], b.foundFrom ?? [-1]),
  );
  const isRepeated = (fold: Fold, at: number): boolean =>
    ranked.some(
      (other, before) =>
        before < at &&
        other.energy === fold.energy &&
        isSameShape(protein.lattice, other.conformation, fold.conformation),
    );
  return ranked.filter((fold, at) => !isRepeated(fold, at)).slice(0, top);
}

/** Takes in folds that something else has found. */
export function withGiven(goal: Goal, proof: Proof, folds: readonly Fold[]): Proof {
  refuseIfRefuted(boundOf(proof), folds);
  return proof.method === 'done'
    ? proof
    : settled(goal, { ...proof, best: withFolds(goal, proof.best, folds) });
}

export function taskOf(goal: Goal, proof: Proof, piece: Piece): Task {
  return {
    method: proof.method === 'cores' ? 'cores' : 'tree',
    piece,
    floor: proof.floor,
    top: goal.top,
    upTo: upToFrom(goal, proof, piece.path),
    countedFrom: wantsCount(goal, proof) ? proof.best[0].energy : undefined,
  };
}

function sumOf(count: Count | undefined, more: Count): Count | undefined {
  if (more.folds === '0' || (count && count.energy < more.energy)) return count;
  if (count?.energy !== more.energy) return more;
  return { energy: more.energy, folds: String(BigInt(count.folds) + BigInt(more.folds)) };
}

/** Takes in the result of exploring `piece`, which must be the very object in `proof.pieces`. */
export function withExplored(
  goal: Goal,
  proof: Proof,
  piece: Piece,
  { isUnfit, rest, finds, count }: Explored,
): Proof {
  if (isUnfit) return withStage(goal, proof, false);
  return settled(goal, {
    ...proof,
    pieces: proof.pieces.flatMap((other) => (other === piece ? (rest ?? []) : other)),
    best: withFolds(
      goal,
      proof.best,
      // Branch and bound finds again the folds that the method of cores has listed.
      finds.flatMap((fold) =>
        fold.energy < proof.floor ? [] : { ...fold, foundFrom: piece.path },
      ),
    ),
    count: sumOf(proof.count, count),
  });
}

/**
 * A cheaper `withExplored`, for a piece that found no fold and was not the stage's last. Such a
 * piece affects no other. So `proof` lists only the pieces that are not out with threads, and not
 * this piece.
 */
export function withFruitless(goal: Goal, proof: Proof, { rest, count }: Explored): Proof {
  const isRestNeeded = rest && isNeeded(goal, proof, rest.path);
  return {
    ...proof,
    pieces: isRestNeeded ? merged(proof.pieces, [rest]) : proof.pieces,
    count: sumOf(proof.count, count),
  };
}

/** Explores piece after piece on this thread, until the proof is over or the time is up. */
export function proveAlone(
  goal: Goal,
  proof: Proof,
  kernels: Kernels,
  isTimeUp: () => boolean,
): { proof: Proof; evaluations: number } {
  let evaluations = 0;
  while (proof.pieces.length > 0) {
    const [piece] = proof.pieces;
    const explored = explore(goal.protein, taskOf(goal, proof, piece), kernels, isTimeUp);
    evaluations += explored.evaluations;
    proof = withExplored(goal, proof, piece, explored);
    if (isTimeUp()) break;
  }
  return { proof, evaluations };
}
