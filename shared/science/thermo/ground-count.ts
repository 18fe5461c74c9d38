// The lowest level is the hardest to sample, but under HP its folds can often be counted exactly, by the
// method of cores. The members share that count before they sample: in each interval, member i explores
// piece i for a fixed amount of work, and the barrier cuts up what is left.

import { InputError } from '../../errors.js';
import { coreModelOf, hasMainCluster } from '../exact/cores.js';
import { explore } from '../exact/explore.js';
import { divided, isRestOf, type Piece, WHOLE_SEARCH } from '../exact/pieces.js';
import type { Kernels } from '../kernel/kernel.js';
import { mostPairsOnSquare } from '../lattices/packing.js';
import type { Protein } from '../model/protein.js';
import { conformationsOf } from '../model/spectrum.js';
import type { Advance } from '../search/algorithm.js';

/** With fewer conformations, sampling is as quick. */
const LEAST_CONFORMATIONS = 1e14;
/** A stint is about a millisecond. A count that needs more than its share is given up. */
const STINTS = { ofAnInterval: 12, mostPerResidue: 100 };
const MOST_PIECES = 64;
/** Stands where the sampler's advice has its gain, which is never negative. */
const MARK = -1;

export interface GroundCount {
  energy: number;
  /** With rotations and reflections counted once. It is complete when no piece is left. */
  folds: number;
  pieces: readonly Piece[];
  stints: number;
}

/** Undefined for a chain whose lowest folds cannot be counted so, or need not be. */
export function beginCount(protein: Protein, energy: number): GroundCount | undefined {
  const core = coreModelOf(protein);
  if (
    !core ||
    conformationsOf(protein) < LEAST_CONFORMATIONS ||
    !hasMainCluster(protein, core, energy)
  ) {
    return undefined;
  }
  // A fold that some symmetry leaves as it is has fewer images. Such a fold lies in a mirror, which is
  // a line of a flat lattice, and otherwise no denser than the square lattice.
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

/** Undefined unless the count is complete, and of this energy. */
export function countedLnG(
  { lattice }: Protein,
  count: GroundCount | undefined,
  energy: number,
): number | undefined {
  const isComplete = count?.energy === energy && count.pieces.length === 0;
  return isComplete ? Math.log(count.folds * lattice.symmetries.length) : undefined;
}

const numbersOf = ({ fixed, path, widths }: Piece): number[] => [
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
  return [energy, MARK, 0, 0, ...pieces.flatMap(numbersOf)];
}

export function isCountingAdvice(advice: readonly number[]): boolean {
  return advice.length > 4 && advice[1] === MARK;
}

/** A member's feedback is whether the method fits, the folds that it counted, its stints, and the rest of its piece. */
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
    let stints = 1;
    const { isUnfit, count, rest, evaluations } = explore(
      protein,
      task,
      kernels,
      () => stints++ >= STINTS.ofAnInterval,
    );
    const feedback = [
      Number(!isUnfit),
      Number(count.folds),
      stints,
      ...(rest ? numbersOf(rest) : []),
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
  if (!isWhole || rests.length > 1 || rests.some((rest) => !piece || !isRestOf(rest, piece))) {
    throw new InputError('its count is malformed');
  }
}

/** `feedbacks` are in the order of the members. Undefined if the count is given up. */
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
