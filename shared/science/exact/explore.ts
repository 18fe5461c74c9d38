// One thread's part in a proof: it searches a piece until that is done or the time is up.

import type { Kernels } from '../kernel/kernel.js';
import type { Fold } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import { toFold } from '../model/scorer.js';
import { prepareCores } from './cores.js';
import type { Piece } from './pieces.js';
import { prepareTree } from './tree.js';
import { walkPiece } from './walk-piece.js';

export interface Task {
  method: 'tree' | 'cores';
  piece: Piece;
  /**
   * Every fold below this energy is known already. The method of cores finds the folds of exactly
   * this energy.
   */
  floor: number;
  /** The search keeps the lowest `top` folds at or below the energy `upTo`. */
  top: number;
  upTo: number;
  /** If present, the lowest folds at or below this energy are to be counted. */
  countedFrom?: number;
}

export interface Count {
  energy: number;
  /** In decimal. */
  folds: string;
}

export interface Explored {
  /** True if the method of cores turned out not to fit the kernel's box, so nothing was searched. */
  isUnfit: boolean;
  /** What is left of the piece, if the time ran out. */
  rest?: Piece;
  finds: Fold[];
  count: Count;
  evaluations: number;
}

export function explore(
  protein: Protein,
  task: Task,
  kernels: Kernels,
  isTimeUp: () => boolean,
): Explored {
  const { method, piece, floor, top, upTo, countedFrom } = task;
  const kernel = kernels.exact(protein);
  const { calls } = kernel;
  const isUnfit = method === 'cores' && !prepareCores(kernel, protein, floor);
  if (method === 'tree') prepareTree(kernel, protein);
  calls.setGoal(top, upTo, floor, countedFrom !== undefined, countedFrom ?? 0);
  const search = (): void => (method === 'tree' ? calls.searchTree() : calls.searchCores());
  const rest = isUnfit ? undefined : walkPiece(kernel, piece, search, isTimeUp);
  const finds: Fold[] = [];
  while (calls.storeFind(finds.length) === 1) finds.push(toFold(protein, kernel.bonds.slice()));
  const count = { energy: calls.energyCounted(), folds: String(calls.foldsCounted()) };
  return { isUnfit, rest, finds, count, evaluations: calls.takeEvaluations() };
}
