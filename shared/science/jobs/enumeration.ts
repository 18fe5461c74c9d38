// The exact density of states, as a kind of job. The first unit proves the lowest energy, which
// needs a level of its own. Each unit then counts the conformations in one piece of the tree of all
// conformations.

import { InputError } from '../../errors.js';
import { isRestOf, keyOf, merged, type Piece, WHOLE_SEARCH } from '../exact/pieces.js';
import { beginProof, proveAlone } from '../exact/proof.js';
import { walkPiece } from '../exact/walk-piece.js';
import type { Fold } from '../model/conformation.js';
import { toFold } from '../model/scorer.js';
import { SEARCH_VERSION } from '../search/algorithm.js';
import { checkFold } from '../search/check-outcome.js';
import type { JobSpec } from '../search/job-spec.js';
import { initialProgress, type Tally } from '../search/progress.js';
import { checkThermo, THERMO_OPTIONS, type ThermoSpec } from '../thermo/check.js';
import { stateOf } from '../thermo/density.js';
import {
  addedSums,
  countOfValues,
  exactAverages,
  type ExactSums,
  PieceSums,
} from '../thermo/exact-sums.js';
import { binsOf, isBinned, levelOf, type Sums, sumsIn } from '../thermo/levels.js';
import { nothingYet, type Thermodynamics, thermodynamicsOf } from '../thermo/thermodynamics.js';
import { countIn, fieldsIn, foldIn, foldToJson, listIn, numberIn, textIn } from './json.js';
import type { JobKind, Unit, UnitResult, UnitTools } from './kind.js';
import { lendPieces, type LentPieces, withPieceBack } from './lent-pieces.js';
import { outlookOf, pieceClock, secondsAfterPiece } from './piece-time.js';
import { proteinOf } from './population.js';
import { pieceIn, piecesIn } from './proof-json.js';

interface Counted {
  sums: Sums<bigint>;
  /** Of the level's conformations, the one with the highest hash. */
  example: Fold;
  hash: number;
}

/**
 * An enumeration's progress. `intervals` counts the units that have been answered. `best` is proven
 * lowest only once the first unit is answered.
 */
interface Enumeration extends Tally {
  /** The pieces that are not lent to a thread. */
  pieces: readonly Piece[];
  lent: LentPieces;
  /** In the order of their energies. */
  levels: readonly Counted[];
  /**
   * Only where the levels are bins. A stored run may lack them, and then its curves come from the
   * bins.
   */
  exactSums?: ExactSums;
}

function piecesLeft({ pieces, lent }: Enumeration): Piece[] {
  return merged(pieces, lent.values());
}

function isComplete({ pieces, lent }: Enumeration): boolean {
  return pieces.length + lent.size === 0;
}

function unitOf({ best, intervals, seconds }: Enumeration, piece: Piece): Unit {
  const ground = intervals > 0 ? foldToJson(best[0]) : undefined;
  return { key: keyOf(piece), input: { piece, seconds, ground } };
}

function countedToJson({ sums, example, hash }: Counted): object {
  return { sums: sums.map(String), example: foldToJson(example), hash };
}

function realFoldIn(spec: JobSpec, json: unknown): Fold {
  const fold = foldIn(json);
  checkFold(proteinOf(spec), fold);
  return fold;
}

function levelsIn(spec: JobSpec, json: unknown): Counted[] {
  return listIn(json, binsOf(proteinOf(spec)).levels, (item) => {
    const { sums, example, hash } = fieldsIn(item);
    const [count = 0n, excess, gyration, ends] = listIn(sums, 4, (sum) =>
      BigInt(textIn(sum, /^\d{1,60}$/)),
    );
    if (count === 0n || ends === undefined) throw new InputError('a level is empty');
    return {
      sums: [count, excess, gyration, ends],
      example: realFoldIn(spec, example),
      hash: countIn(hash),
    };
  });
}

function exactSumsIn(spec: ThermoSpec, json: unknown): ExactSums {
  const { values, lowestOfOverflow } = fieldsIn(json);
  const count = countOfValues(proteinOf(spec), spec.temperatures);
  const numbers = listIn(values, count, numberIn);
  if (numbers.length < count || numbers.some((value) => value < 0)) {
    throw new InputError('its sums by temperature are malformed');
  }
  return {
    values: numbers,
    lowestOfOverflow: lowestOfOverflow === undefined ? undefined : numberIn(lowestOfOverflow),
  };
}

function run(spec: ThermoSpec, input: unknown, tools: UnitTools): UnitResult {
  const { piece, ground, seconds } = input as { piece: Piece; ground?: object; seconds: number };
  const protein = proteinOf(spec);
  const goal = { protein, top: 1, counts: false };
  const lowest = ground
    ? foldIn(ground)
    : proveAlone(
        goal,
        beginProof(goal, initialProgress(spec, protein).best),
        tools.kernels,
        () => false,
      ).proof.best[0];
  const [kernel, bins] = [tools.kernels.exact(protein), binsOf(protein)];
  const { calls } = kernel;
  calls.defineLevels(lowest.energy, bins.start, bins.width, bins.levels);
  calls.forgetExamples();
  const pieceSums = isBinned(bins)
    ? new PieceSums(kernel, protein, lowest.energy, spec.temperatures)
    : undefined;
  const visit = (): void => {
    calls.visitAll(pieceSums !== undefined);
    pieceSums?.makeRoom();
  };
  const rest = walkPiece(kernel, piece, visit, pieceClock(spec, seconds, tools));
  const exactSums = pieceSums?.finish();
  const levels = sumsIn(kernel, bins).map(([level, sums]) => {
    const hash = calls.storeExample(level);
    return countedToJson({ sums, hash, example: toFold(protein, kernel.bonds.slice()) });
  });
  const evaluations = calls.takeEvaluations();
  return {
    answer: {
      rest,
      levels,
      exactSums,
      ground: foldToJson(lowest),
      evaluations,
      seconds: seconds + tools.seconds(),
    },
    evaluations,
  };
}

function take(spec: JobSpec, before: Enumeration, key: string, answer: unknown): Enumeration {
  const fields = fieldsIn(answer);
  const piece = before.lent.get(key) ?? before.pieces.find((one) => keyOf(one) === key);
  const rest = fields.rest === undefined ? undefined : pieceIn(fields.rest);
  if (!piece || (rest && !isRestOf(rest, piece))) {
    throw new InputError('what it left is not of its piece');
  }
  const best = before.intervals === 0 ? [realFoldIn(spec, fields.ground)] : before.best;
  const bins = binsOf(proteinOf(spec));
  const byLevel = new Map<number, Counted>();
  for (const more of [...before.levels, ...levelsIn(spec, fields.levels)]) {
    if (more.example.energy < best[0].energy) {
      throw new InputError('it has a fold below the lowest');
    }
    const level = levelOf(bins, best[0].energy, more.example.energy);
    const known = byLevel.get(level);
    const sums = more.sums.map((sum, field) => sum + (known?.sums[field] ?? 0n)) as Sums<bigint>;
    byLevel.set(level, { ...(known && known.hash > more.hash ? known : more), sums });
  }
  const exactSums = isBinned(bins)
    ? addedSums(before.exactSums, exactSumsIn(spec, fields.exactSums))
    : undefined;
  const evaluations = before.evaluations + countIn(fields.evaluations);
  const seconds = secondsAfterPiece(before, answer);
  const others = before.pieces.filter((other) => other !== piece);
  before.lent.delete(key);
  return {
    intervals: before.intervals + 1,
    evaluations,
    seconds,
    best,
    trace: [],
    pieces: rest ? merged(others, [rest]) : others,
    lent: before.lent,
    levels: [...byLevel.values()].sort((a, b) => a.example.energy - b.example.energy),
    exactSums,
  };
}

function thermodynamicsAt(
  spec: ThermoSpec,
  { levels, best, exactSums }: Enumeration,
): Thermodynamics {
  const protein = proteinOf(spec);
  const ground = best[0].energy;
  const states = levels.map(({ sums, example }) =>
    stateOf(
      protein,
      ground,
      levelOf(binsOf(protein), ground, example.energy),
      Math.log(Number(sums[0])),
      sums.map(Number) as Sums,
    ),
  );
  const lowest = { energy: states[0].label, conformations: Number(levels[0].sums[0]) };
  const density = {
    states,
    counts: levels.map(({ sums }) => String(sums[0])),
    examples: levels.map(({ example }) => example),
    doubts: [],
    averages: exactSums && exactAverages(protein, lowest, exactSums, spec.temperatures),
    lowestOfOverflow: exactSums?.lowestOfOverflow,
  };
  return thermodynamicsOf(protein, density, spec.temperatures);
}

function initial(spec: JobSpec): Enumeration {
  const { best } = initialProgress(spec, proteinOf(spec));
  return {
    intervals: 0,
    evaluations: 0,
    seconds: 0,
    best,
    trace: [],
    pieces: [WHOLE_SEARCH],
    lent: new Map(),
    levels: [],
  };
}

export const enumeration: JobKind<Enumeration> = {
  options: THERMO_OPTIONS,
  check: checkThermo,
  needsThreads: () => false,
  initial,
  start: (spec) => ({ spec, progress: initial(spec) }),

  pending: (_, progress) => piecesLeft(progress).map((piece) => unitOf(progress, piece)),
  lending: {
    lend(_, progress, count) {
      const { free, chosen } = lendPieces(progress.pieces, progress.lent, count, keyOf);
      const units = chosen.map(([, piece]) => unitOf(progress, piece));
      return { progress: { ...progress, pieces: free }, units, hasMore: free.length > 0 };
    },
    takeBack: (progress, key) => ({
      ...progress,
      pieces: withPieceBack(progress.pieces, progress.lent, key),
    }),
  },
  run,
  take,
  stopReason({ limits }, progress) {
    if (isComplete(progress)) return 'complete';
    return progress.seconds >= (limits.seconds ?? Infinity) ? 'time' : undefined;
  },

  findings: (spec, progress) =>
    isComplete(progress)
      ? { thermo: thermodynamicsAt(spec, progress) }
      : {
          thermo: nothingYet('the enumeration is not finished'),
          outlook: outlookOf(piecesLeft(progress), progress.seconds),
        },
  trimmed: (progress) => progress,
  untrimmed: (_, progress) => progress,
  toJson: (progress) => ({
    ...progress,
    pieces: piecesLeft(progress),
    lent: undefined,
    best: progress.best.map(foldToJson),
    levels: progress.levels.map(countedToJson),
  }),
  fromJson(spec, json, searchVersion) {
    const { intervals, evaluations, seconds, best, pieces, levels, exactSums } = fieldsIn(json);
    const left = piecesIn(pieces);
    // Pieces stored by another version of the search mean nothing to this version, so start again.
    if (left.length > 0 && searchVersion !== SEARCH_VERSION) return initial(spec);
    return {
      ...{
        intervals: countIn(intervals),
        evaluations: countIn(evaluations),
        seconds: numberIn(seconds),
        trace: [],
      },
      best: [realFoldIn(spec, fieldsIn(best)[0])],
      pieces: left,
      lent: new Map(),
      levels: levelsIn(spec, levels),
      exactSums: exactSums === undefined ? undefined : exactSumsIn(spec, exactSums),
    };
  },
};
