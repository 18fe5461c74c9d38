// Counts the folds of the lowest level exactly, by the method of cores. That level is the hardest
// to sample, and under HP it can often be counted instead.
//
// The members share the count before they sample. In each interval, member i explores piece i for a
// fixed amount of work. At the barrier the counts are added up, and the remaining pieces are cut
// anew.
//
//   advice, to all members:  energy, COUNTING_MARK, 0, 0, piece, piece, ...
//   feedback, from each:     1 if the method fits, folds counted, stints, the rest of its piece
//   a piece:                 fixed, depth, path..., widths...

import { InputError } from '../../errors.js';
import { coreModelOf, hasMainCluster } from '../exact/cores.js';
import { explore } from '../exact/explore.js';
import { divided, isRestOf, MAX_DEPTH, type Piece, WHOLE_SEARCH } from '../exact/pieces.js';
import type { Kernels } from '../kernel/kernel.js';
import { mostPairsOnSquare } from '../lattices/packing.js';
import type { Protein } from '../model/protein.js';
import { conformationsOf } from '../model/spectrum.js';
import type { Advance } from '../search/algorithm.js';

/** With fewer conformations, sampling is as quick. */
const LEAST_CONFORMATIONS = 1e14;
/**
 * A stint is about a millisecond of search. A member does `ofAnInterval` stints in each interval.
 * The count is given up once all members together have done more than `mostPerResidue` for each
 * residue.
 */
const STINTS = { ofAnInterval: 12, mostPerResidue: 100 };
const MOST_PIECES = 64;
/**
 * Tells advice for counting from advice for sampling, which has its gain in this place. A gain is
 * never negative.
 */
const COUNTING_MARK = -1;

export interface GroundCount {
  energy: number;
  /**
   * The folds so far, with rotations and reflections counted once. The count is complete when no
   * piece is left.
   */
  folds: number;
  pieces: readonly Piece[];
  stints: number;
}

/** Undefined if the chain's lowest folds cannot be counted by cores, or if sampling is as quick. */
export function beginCount(protein: Protein, energy: number): GroundCount | undefined {
  const core = coreModelOf(protein);
  if (
    !core ||
    conformationsOf(protein) < LEAST_CONFORMATIONS ||
    !hasMainCluster(protein, core, energy)
  ) {
    return undefined;
  }
  // `countedLnG` multiplies by the number of symmetries, which is wrong for a fold that a symmetry
  // maps onto itself. Such a fold lies in a mirror: a line on a flat lattice, and otherwise a plane
  // no denser than the square lattice. So count only if the energy needs more pairs than fit in a
  // mirror.
  const pairs = core.bonded - energy / core.unit;
  const mostIfSymmetric =
    protein.lattice.dimensions === 2 ? core.bonded : mostPairsOnSquare(core.sites);
  return pairs > mostIfSymmetric
    ? { energy, folds: 0, pieces: [WHOLE_SEARCH], stints: 0 }
    : undefined;
}

export function isCounting(count: GroundCount | undefined): count is GroundCount {
  return count !== undefined && count.pieces.length > 0;
}

/**
 * The exact ln g of the level with this energy. Undefined unless the count is complete, and of this
 * energy.
 */
export function countedLnG(
  { lattice }: Protein,
  count: GroundCount | undefined,
  energy: number,
): number | undefined {
  const isComplete = count?.energy === energy && count.pieces.length === 0;
  return isComplete ? Math.log(count.folds * lattice.symmetries.length) : undefined;
}

const pieceToNumbers = ({ fixed, path, widths }: Piece): number[] => [
  fixed,
  path.length,
  ...path,
  ...widths,
];

function piecesIn(numbers: readonly number[]): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < numbers.length; at += 2 + 2 * numbers[at + 1]) {
    const [fixed, depth] = [numbers[at], numbers[at + 1]];
    const [path, widths] = [0, depth].map((start) =>
      numbers.slice(at + 2 + start, at + 2 + start + depth),
    );
    if (!(
      fixed <= depth &&
      widths.length === depth &&
      path.every((choice, k) => choice < widths[k])
    )) {
      throw new InputError('a piece of its count is malformed');
    }
    pieces.push({ fixed, path, widths });
  }
  return pieces;
}

export function countingAdvice({ energy, pieces }: GroundCount): number[] {
  return [energy, COUNTING_MARK, 0, 0, ...pieces.flatMap(pieceToNumbers)];
}

export function isCountingAdvice(advice: readonly number[]): boolean {
  return advice.length > 4 && advice[1] === COUNTING_MARK;
}

/** Returns the function that does one member's counting in one interval. */
export function prepareCounter(protein: Protein, kernels: Kernels): Advance {
  return (member, { advice }) => {
    const [energy] = advice;
    const piece = piecesIn(advice.slice(4)).at(member.index);
    if (!piece) return { member, evaluations: 0, finds: [], feedback: [1, 0, 0] };
    const task = {
      method: 'cores',
      piece,
      floor: energy,
      top: 1,
      upTo: energy - 1,
      countedFrom: energy,
    } as const;
    let stints = 0;
    const { isUnfit, count, rest, evaluations } = explore(
      protein,
      task,
      kernels,
      () => ++stints >= STINTS.ofAnInterval,
    );
    const feedback = [
      Number(!isUnfit),
      Number(count.folds),
      // The clock is not asked after the stint that finishes a piece.
      rest ? stints : stints + 1,
      ...(rest ? pieceToNumbers(rest) : []),
    ];
    return { member, evaluations, finds: [], feedback };
  };
}

/** Throws an InputError unless the feedback could be that member's. */
export function checkCounted(
  advice: readonly number[],
  index: number,
  feedback: readonly number[],
): void {
  const piece = piecesIn(advice.slice(4)).at(index);
  const isWhole =
    feedback.length >= 3 && feedback.every((value) => Number.isSafeInteger(value) && value >= 0);
  const rests = isWhole ? piecesIn(feedback.slice(3)) : [];
  const isOfPiece = piece
    ? rests.every((rest) => rest.path.length <= MAX_DEPTH && isRestOf(rest, piece))
    : rests.length === 0 && feedback[1] === 0;
  if (!isWhole || feedback[0] > 1 || rests.length > 1 || !isOfPiece) {
    throw new InputError('its count is malformed');
  }
}

/**
 * The count after one interval, or undefined if it is given up. `feedbacks` are in the order of the
 * members.
 */
export function withCounted(
  { kinds }: Protein,
  before: GroundCount,
  feedbacks: readonly (readonly number[])[],
): GroundCount | undefined {
  const sumOf = (field: number): number => feedbacks.reduce((sum, own) => sum + own[field], 0);
  const [folds, stints] = [before.folds + sumOf(1), before.stints + sumOf(2)];
  const left = [
    ...feedbacks.flatMap((own) => piecesIn(own.slice(3))),
    ...before.pieces.slice(feedbacks.length),
  ];
  const isOverdue = left.length > 0 && stints > STINTS.mostPerResidue * kinds.length;
  if (isOverdue || sumOf(0) < feedbacks.length || left.length + folds === 0) return undefined;
  return {
    ...before,
    folds,
    stints,
    pieces: divided(left, Math.min(feedbacks.length, MOST_PIECES)),
  };
}
