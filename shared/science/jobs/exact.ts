// The proof of the lowest folds, as a kind of job. It starts with the opening, on one thread: swarm
// looks for a good fold, and the proof is begun, and finished if it is short. From then on the
// units are the proof's pieces.

import { InputError } from '../../errors.js';
import { immediateBound } from '../exact/bounds.js';
import { explore, type Explored, type Task } from '../exact/explore.js';
import { isRestOf, keyOf, merged, type Piece } from '../exact/pieces.js';
import {
  beginProof,
  boundOf,
  FEW_CONFORMATIONS,
  type Goal,
  isWithinReach,
  type Proof,
  proveAlone,
  taskOf,
  withExplored,
  withFruitless,
  withGiven,
} from '../exact/proof.js';
import { conformationsOf } from '../model/spectrum.js';
import { SEARCH_VERSION } from '../search/algorithm.js';
import { populationFor } from '../search/algorithms.js';
import { checkSpec } from '../search/check-spec.js';
import type { JobSpec } from '../search/job-spec.js';
import { initialProgress, type Progress, type StopReason, type Tally } from '../search/progress.js';
import type { Findings } from './findings.js';
import { progressToJson } from './fold-json.js';
import { countIn, fieldsIn, numberIn } from './json.js';
import type { JobKind, Lending, Unit, UnitResult, UnitTools } from './kind.js';
import { lendPieces, type LentPieces, withPieceBack } from './lent-pieces.js';
import { outlookOf, pieceClock, secondsAfterPiece } from './piece-time.js';
import {
  advanceAlone,
  hasStalled,
  proteinOf,
  searchIn,
  restarted,
  searchLockstep,
  startSearch,
  withoutPopulation,
} from './population.js';
import { exploredIn, exploredToJson, proofIn, proofToJson } from './proof-json.js';

const OPENING_KEY = 'opening';
/**
 * How long the opening works on the proof. It is short, since other threads may be waiting for
 * pieces.
 */
const OPENING_PROOF_SECONDS = 0.02;
/** How long swarm goes on if no exhaustive method applies and the job has no time limit. */
const SECONDS_WITHOUT_METHOD = 10;

export interface ExactSpec extends JobSpec {
  count?: boolean;
}

/** A proof's progress. `intervals` counts the units that have been answered. */
interface ExactProgress extends Tally {
  search: Progress;
  /** Its `pieces` leave out those in `lent`. */
  proof?: Proof;
  lent: LentPieces;
  /** The job's seconds when the proof's stage began. */
  stageBegan: number;
}

function goalOf(spec: ExactSpec): Goal {
  return { protein: proteinOf(spec), top: spec.top, counts: spec.count === true };
}

function progressOf(
  fields: Omit<ExactProgress, 'best' | 'trace' | 'lent'>,
  lent: LentPieces = new Map(),
): ExactProgress {
  return { ...fields, lent, best: (fields.proof ?? fields.search).best, trace: [] };
}

function withLent(proof: Proof, lent: LentPieces): Proof {
  return { ...proof, pieces: merged(proof.pieces, lent.values()) };
}

function beforeAnyWork(search: Progress): ExactProgress {
  return progressOf({ intervals: 0, evaluations: 0, seconds: 0, stageBegan: 0, search });
}

function toJson({
  intervals,
  evaluations,
  seconds,
  stageBegan,
  search,
  proof,
  lent,
}: ExactProgress): object {
  return {
    intervals,
    evaluations,
    seconds,
    stageBegan,
    search: progressToJson(search),
    proof: proof && proofToJson(withLent(proof, lent)),
  };
}

function fromJson(spec: JobSpec, json: unknown, searchVersion = SEARCH_VERSION): ExactProgress {
  const fields = fieldsIn(json);
  const search = searchIn(spec, fields.search, searchVersion);
  const proof = fields.proof ? proofIn(proteinOf(spec), fields.proof) : undefined;
  // Pieces stored by another version of the search mean nothing to this version, so begin the proof
  // again.
  const isOutdated = proof && proof.pieces.length > 0 && searchVersion !== SEARCH_VERSION;
  return progressOf({
    ...{ intervals: countIn(fields.intervals), evaluations: countIn(fields.evaluations) },
    ...{ seconds: numberIn(fields.seconds), stageBegan: numberIn(fields.stageBegan) },
    search,
    proof: isOutdated
      ? beginProof(
          goalOf(spec),
          proof.best.map(({ conformation, energy }) => ({ conformation, energy })),
        )
      : proof,
  });
}

function runOpening(spec: JobSpec, before: ExactProgress, tools: UnitTools): ExactProgress {
  const goal = goalOf(spec);
  let { search, proof } = before;
  let isReady = conformationsOf(goal.protein) <= FEW_CONFORMATIONS;
  if (!isReady) {
    const floor = proof?.floor ?? immediateBound(goal.protein).energy;
    const isOver = (now: Progress): boolean =>
      now.best[0].energy <= floor || (!before.proof && hasStalled(spec, now));
    search = advanceAlone(searchLockstep, spec, search, tools, isOver);
    isReady = isOver(search) || !isWithinReach(goal.protein);
  }
  if (proof) proof = withGiven(goal, proof, search.best);
  else if (isReady) proof = beginProof(goal, search.best);
  const began = tools.seconds();
  const proved =
    proof &&
    proveAlone(goal, proof, tools.kernels, () => tools.seconds() > began + OPENING_PROOF_SECONDS);
  return progressOf({
    intervals: before.intervals + 1,
    evaluations:
      before.evaluations +
      search.evaluations -
      before.search.evaluations +
      (proved?.evaluations ?? 0),
    seconds: before.seconds + tools.seconds(),
    stageBegan: before.seconds + began,
    search,
    proof: proved?.proof,
  });
}

function unitKey({ method, floor }: Proof, piece: Piece): string {
  return `${method} ${floor} ${keyOf(piece)}`;
}

function unitOf(spec: JobSpec, proof: Proof, piece: Piece, seconds: number): Unit {
  return {
    key: unitKey(proof, piece),
    input: { task: taskOf(goalOf(spec), proof, piece), seconds },
  };
}

function pending(spec: JobSpec, progress: ExactProgress): Unit[] {
  const proof = progress.proof && withLent(progress.proof, progress.lent);
  if (!proof || proof.pieces.length === 0) return [{ key: OPENING_KEY, input: toJson(progress) }];
  return proof.pieces.map((piece) => unitOf(spec, proof, piece, progress.seconds));
}

const lending: Lending<ExactProgress> = {
  lend(spec, progress, count) {
    const { proof, lent, seconds } = progress;
    if (!proof || proof.pieces.length + lent.size === 0) return undefined;
    const { free, chosen } = lendPieces(proof.pieces, lent, count, (one) => unitKey(proof, one));
    return {
      progress: { ...progress, proof: { ...proof, pieces: free } },
      units: chosen.map(([, piece]) => unitOf(spec, proof, piece, seconds)),
      hasMore: free.length > 0,
    };
  },
  takeBack(progress, key) {
    const { proof, lent } = progress;
    if (!proof) return progress;
    return { ...progress, proof: { ...proof, pieces: withPieceBack(proof.pieces, lent, key) } };
  },
};

/** The proof after a piece's answer. Deletes that piece from `lent`, and any that are now needless. */
function proofAfter(
  goal: Goal,
  before: Proof,
  lent: LentPieces,
  piece: Piece,
  explored: Explored,
): Proof {
  const isFruitless = !explored.isUnfit && explored.finds.length === 0;
  if (isFruitless && lent.size > 1 && lent.delete(unitKey(before, piece))) {
    return withFruitless(goal, before, explored);
  }
  const after = withExplored(goal, withLent(before, lent), piece, explored);
  const needed = new Set(after.pieces.map((one) => unitKey(after, one)));
  for (const key of lent.keys()) if (!needed.has(key)) lent.delete(key);
  return { ...after, pieces: after.pieces.filter((one) => !lent.has(unitKey(after, one))) };
}

function run(spec: JobSpec, input: unknown, tools: UnitTools): UnitResult {
  const { task, seconds } = input as { task?: Task; seconds: number };
  if (!task) {
    const before = fromJson(spec, input);
    const after = runOpening(spec, before, tools);
    return { answer: toJson(after), evaluations: after.evaluations - before.evaluations };
  }
  const explored = explore(proteinOf(spec), task, tools.kernels, pieceClock(spec, seconds, tools));
  return {
    answer: { ...exploredToJson(explored), seconds: seconds + tools.seconds() },
    evaluations: explored.evaluations,
  };
}

function take(spec: JobSpec, before: ExactProgress, key: string, answer: unknown): ExactProgress {
  if (key === OPENING_KEY) {
    const after = fromJson(spec, answer);
    const follows =
      after.intervals > before.intervals &&
      after.seconds >= before.seconds &&
      after.best[0].energy <= before.best[0].energy;
    if (follows && after.search.members.length === spec.population) return after;
    throw new InputError('its progress does not follow from what it was given');
  }
  const earlier = before.proof;
  const piece =
    before.lent.get(key) ?? earlier?.pieces.find((one) => unitKey(earlier, one) === key);
  // Another piece's find may have made this one needless.
  if (!earlier || !piece) return before;
  const explored = exploredIn(proteinOf(spec), answer);
  if (explored.rest && !isRestOf(explored.rest, piece)) {
    throw new InputError('what it left is not of its piece');
  }
  const seconds = secondsAfterPiece(before, answer);
  const proof = proofAfter(goalOf(spec), earlier, before.lent, piece, explored);
  const isSameStage = proof.method === earlier.method && proof.floor === earlier.floor;
  return progressOf(
    {
      ...before,
      intervals: before.intervals + 1,
      evaluations: before.evaluations + explored.evaluations,
      seconds,
      stageBegan: isSameStage ? before.stageBegan : seconds,
      proof,
    },
    before.lent,
  );
}

function stopReason(
  { limits }: JobSpec,
  { proof, seconds }: ExactProgress,
): StopReason | undefined {
  if (proof?.method === 'done') return 'complete';
  const hasNoMethod = proof?.method === 'none';
  if (hasNoMethod && proof.best[0].energy <= proof.floor) return 'target';
  return seconds >= (limits.seconds ?? (hasNoMethod ? SECONDS_WITHOUT_METHOD : Infinity))
    ? 'time'
    : undefined;
}

function findings(
  _: JobSpec,
  { proof, lent, seconds, stageBegan }: ExactProgress,
): Findings | undefined {
  if (!proof) return undefined;
  const { method, pieces, count, floor, best } = withLent(proof, lent);
  const isCounted = count?.energy === best[0].energy && (method === 'done' || floor > count.energy);
  const outlook = {
    ...outlookOf(pieces, seconds - stageBegan),
    energy: method === 'cores' ? floor : undefined,
  };
  return {
    bound: boundOf(proof),
    degeneracy: isCounted ? count.folds : undefined,
    outlook: pieces.length > 0 ? outlook : undefined,
  };
}

export const exact: JobKind<ExactProgress> = {
  options: ['count'] satisfies (keyof ExactSpec)[],
  check: checkSpec,
  needsThreads: () => false,
  initial: (spec) => beforeAnyWork(initialProgress(spec, proteinOf(spec))),
  start(given) {
    const { spec, progress } = startSearch(given, populationFor(given, 1));
    return { spec, progress: beforeAnyWork(progress) };
  },

  pending,
  lending,
  run,
  take,
  stopReason,

  findings,
  trimmed: (progress) => ({ ...progress, search: withoutPopulation(progress.search) }),
  untrimmed: (spec, progress) => ({ ...progress, search: restarted(spec, progress.search) }),
  toJson,
  fromJson,
};
