// The search for the lowest fold, as a kind of job. If the job is to stop at a proof, the
// population pauses now and then while one thread attempts that proof. An attempt only raises the
// lower bound. It never hands the search a fold, so a seed gives the same folds with attempts and
// without.

import { InputError } from '../../errors.js';
import { type Bound, immediateBound } from '../exact/bounds.js';
import { beginProof, boundOf, type Proof, proveAlone, withGiven } from '../exact/proof.js';
import { conformationsOf } from '../model/spectrum.js';
import { SEARCH_VERSION } from '../search/algorithm.js';
import { algorithmOf, populationFor } from '../search/algorithms.js';
import { checkSpec } from '../search/check-spec.js';
import { review } from '../search/deadline.js';
import { dueDecision, withDecision, withDueDecisions } from '../search/decisions.js';
import type { JobSpec } from '../search/job-spec.js';
import {
  initialProgress,
  type Progress,
  stepsOf,
  type StopReason,
  stopReasonOf,
} from '../search/progress.js';
import { isAboutMembers, MAX_DECISIONS } from '../search/schedule.js';
import { progressToJson } from './fold-json.js';
import { fieldsIn, foldIn, foldToJson, numberIn } from './json.js';
import type { JobKind, Lockstep, Unit, UnitResult, UnitTools } from './kind.js';
import {
  advanceAlone,
  checkBest,
  checkSearch,
  proteinOf,
  restarted,
  searchIn,
  searchLockstep,
  startSearch,
  withoutPopulation,
} from './population.js';
import { proofIn, proofToJson } from './proof-json.js';

/**
 * The share of the run's time that goes to proving. It is under a tenth because an attempt can
 * overrun.
 */
const PROVING_SHARE = 0.09;
/**
 * The length of an attempt. Attempts grow with the time spent on them, since each one stops the
 * population.
 */
const ATTEMPT_SECONDS = { least: 0.002, most: 0.2, ofSpent: 0.3 };
/** No run would finish branch and bound over this many conformations. */
const HOPELESS_CONFORMATIONS = 1e16;
const ATTEMPT_KEY = 'proof';

interface Attempts {
  proof: Proof;
  seconds: number;
}

interface FoldProgress extends Progress {
  attempts?: Attempts;
}

const immediateBounds = new WeakMap<JobSpec, Bound>();

function boundAt(spec: JobSpec, { attempts }: FoldProgress): Bound {
  if (attempts) return boundOf(attempts.proof);
  const bound = immediateBounds.get(spec) ?? immediateBound(proteinOf(spec));
  immediateBounds.set(spec, bound);
  return bound;
}

function stopReason(spec: JobSpec, progress: FoldProgress): StopReason | undefined {
  const isProven =
    spec.limits.optimal &&
    progress.intervals > 0 &&
    progress.best[0].energy === boundAt(spec, progress).energy;
  return isProven ? 'target' : stopReasonOf(spec, progress);
}

function isWorthTrying(spec: JobSpec, { method }: Proof): boolean {
  return (
    method === 'cores' ||
    (method === 'tree' && conformationsOf(proteinOf(spec)) < HOPELESS_CONFORMATIONS)
  );
}

/** How long the next attempt at a proof may take, or 0 if none is due. */
function attemptSeconds(spec: JobSpec, { attempts, seconds }: FoldProgress): number {
  if (!spec.limits.optimal || (attempts && !isWorthTrying(spec, attempts.proof))) return 0;
  const { least, most, ofSpent } = ATTEMPT_SECONDS;
  const spent = attempts?.seconds ?? 0;
  const allowed = Math.min(most, PROVING_SHARE * seconds - spent);
  return allowed >= Math.max(least, Math.min(most, ofSpent * spent)) ? allowed : 0;
}

function attemptsIn(spec: JobSpec, json: unknown): Attempts {
  const { proof, seconds } = fieldsIn(json);
  return { proof: proofIn(proteinOf(spec), proof), seconds: numberIn(seconds) };
}

function attempt(spec: JobSpec, input: Record<string, unknown>, tools: UnitTools): UnitResult {
  const goal = { protein: proteinOf(spec), top: 1, counts: false };
  const given = [foldIn(input.sbest)];
  const before = input.proof
    ? withGiven(goal, proofIn(goal.protein, input.proof), given)
    : beginProof(goal, given);
  const isTimeUp = (): boolean => tools.seconds() >= numberIn(input.allowed);
  const proof = isWorthTrying(spec, before)
    ? proveAlone(goal, before, tools.kernels, isTimeUp).proof
    : before;
  // Only the search's evaluations are counted, so that a replay reports the same number.
  return { answer: { proof: proofToJson(proof), seconds: tools.seconds() }, evaluations: 0 };
}

/** Tells the search how many steps it has left, if that estimate is due to be corrected. */
function withDeadline(spec: JobSpec, progress: Progress): Progress {
  // Only the coordinator changes the members, since more of them might not fit in a unit's answer.
  if (spec.schedule) {
    return withDueDecisions(spec, progress, undefined, (due) => !isAboutMembers(due));
  }
  if (progress.schedule.length >= MAX_DECISIONS || !algorithmOf(spec).fitsToLimit(spec)) {
    return progress;
  }
  const { decisions, pace } = review(spec.limits, progress, (interval) =>
    stepsOf(spec, progress, interval),
  );
  return decisions.reduce((run, decision) => withDecision(spec, run, decision), {
    ...progress,
    pace,
  });
}

const lockstep: Lockstep<FoldProgress> = {
  ...searchLockstep,
  pass(spec, before, ...interval) {
    const passage = searchLockstep.pass(spec, before, ...interval);
    const progress = withDeadline(spec, passage.progress);
    return {
      ...passage,
      progress: before.attempts ? { ...progress, attempts: before.attempts } : progress,
    };
  },
  size: (spec, progress) =>
    attemptSeconds(spec, progress) > 0 ? 'small' : searchLockstep.size(spec, progress),
};

function toJson({ attempts, ...progress }: FoldProgress): object {
  return {
    ...progressToJson(progress),
    attempts: attempts && { ...attempts, proof: proofToJson(attempts.proof) },
  };
}

function fromJson(spec: JobSpec, json: unknown, searchVersion = SEARCH_VERSION): FoldProgress {
  const progress = searchIn(spec, json, searchVersion);
  const { attempts } = fieldsIn(json);
  if (!attempts) return progress;
  const own = attemptsIn(spec, attempts);
  // Pieces stored by another version of the search mean nothing to this version, but the bound
  // still holds.
  if (searchVersion !== SEARCH_VERSION) own.proof = { ...own.proof, method: 'none', pieces: [] };
  return { ...progress, attempts: own };
}

function pending(spec: JobSpec, progress: FoldProgress): Unit[] {
  const allowed = attemptSeconds(spec, progress);
  if (allowed === 0) return [{ key: String(progress.intervals), input: toJson(progress) }];
  const proof = progress.attempts && proofToJson(progress.attempts.proof);
  return [{ key: ATTEMPT_KEY, input: { allowed, proof, sbest: foldToJson(progress.best[0]) } }];
}

function run(spec: JobSpec, input: unknown, tools: UnitTools): UnitResult {
  if ('allowed' in fieldsIn(input)) return attempt(spec, fieldsIn(input), tools);
  const before = fromJson(spec, input);
  const isOver = (progress: FoldProgress): boolean =>
    Boolean(stopReason(spec, progress) ?? dueDecision(spec, progress)) ||
    attemptSeconds(spec, progress) > 0;
  const progress = advanceAlone(lockstep, spec, before, tools, isOver);
  // Check here, so that a fault of the search fails the job. If the coordinator found the fault, it
  // would blame the agent.
  checkBest(spec, progress);
  checkSearch(spec, before, progress);
  return {
    answer: toJson({ ...progress, attempts: undefined }),
    evaluations: progress.evaluations - before.evaluations,
  };
}

function take(spec: JobSpec, before: FoldProgress, key: string, answer: unknown): FoldProgress {
  if (key !== ATTEMPT_KEY) {
    const after = searchIn(spec, answer);
    checkSearch(spec, before, after);
    return before.attempts ? { ...after, attempts: before.attempts } : after;
  }
  const { proof, seconds } = attemptsIn(spec, answer);
  if (seconds < 0 || boundOf(proof).energy > before.best[0].energy) {
    throw new InputError('its bound is above a known fold');
  }
  return {
    ...before,
    seconds: before.seconds + seconds,
    attempts: { proof, seconds: seconds + (before.attempts?.seconds ?? 0) },
  };
}

export const fold: JobKind<FoldProgress> = {
  options: [],
  check: checkSpec,
  needsThreads: ({ population }) => population === 0,
  initial: (spec) => initialProgress(spec, proteinOf(spec)),
  start: (spec, threads) => startSearch(spec, populationFor(spec, threads)),

  pending,
  run,
  take,
  stopReason,
  lockstep,

  findings: (_, { attempts }) => attempts && { bound: boundOf(attempts.proof) },
  trimmed: (progress) => ({ ...progress, ...withoutPopulation(progress) }),
  untrimmed: restarted,
  toJson,
  fromJson,
};
