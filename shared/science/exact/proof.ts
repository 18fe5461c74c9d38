// An exhaustive search as pure functions of its state. It goes in stages: the cores of one energy after
// another while that method holds, and then the whole tree. Pieces may be explored in any order.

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

/** So few conformations are sooner searched than cores are listed, or a good fold is looked for. */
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
   * Where the piece began that found it. Of equal energies, a fold that was given comes first, and then
   * the order of the search decides, so that the order of exploring does not.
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

/** The highest energy at which a fold from there on would join the best. */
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

/** A stage searches only from the floor up, so it also rests on all that the floor does. */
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

/** `best` are distinct folds, lowest first, and at least one. */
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

/** `piece` is one of the proof's own. */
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
      // The tree meets again what the cores have listed.
      finds.flatMap((fold) =>
        fold.energy < proof.floor ? [] : { ...fold, foundFrom: piece.path },
      ),
    ),
    count: sumOf(proof.count, count),
  });
}

/**
 * As `withExplored`, for a piece that found no fold and was not the stage's last. No other piece is
 * affected then, so the proof need not list those that are lent, this one included.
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
