// The contest finds out whether growth or annealing is better for a chain. A run is a series of
// ever longer rounds. In each round, all members use the same method. A round goes to the method
// whose last two rounds predict the lower energy. The other method gets a short trial round now and
// then, because annealing often overtakes growth as rounds get longer.

import type { Guidance } from '../algorithm.js';
import { type NumbersNamed, numbersNamed } from '../memory.js';
import { fitted, nextRung } from './ladder.js';

/** The steps and the lowest energy of a method's last round, and of an earlier, much shorter one. */
const RECORD_FIELDS = ['steps', 'energy', 'earlierSteps', 'earlierEnergy'] as const;
type MethodRecord = NumbersNamed<typeof RECORD_FIELDS>;

const ROUND_FIELDS = [
  'rounds',
  // The steps of one member, over all rounds.
  'totalSteps',
  // The remaining fields describe the current round, and are 0 between two rounds.
  'isGrowing',
  'doneSteps',
  'stepsLeft',
  'lowest',
  // The number of bonds that the beam has grown.
  'depth',
] as const;

export interface Contest extends NumbersNamed<typeof ROUND_FIELDS> {
  growth: MethodRecord;
  annealing: MethodRecord;
}

/** What a job's contest must know of its methods. */
export interface Contestants {
  /** The steps of annealing's first round. */
  shortestAnneal: number;
  /** The steps of a pass with the widest beam. */
  longestPass: number;
  /**
   * A bias towards annealing, as a share of its predicted energy. If negative, it favours growth.
   */
  favour: number;
}

/** If the run's end is not known, a round takes this many times as long as all before it. */
const OPEN_ENDED_RATIO = 2;
/**
 * A method gets a trial if its last round was shorter than `below` times the coming round. The
 * trial's length is `share` times the coming round.
 */
const TRIAL = { below: 1 / 32, share: 1 / 12 };
const RARE_TRIAL = { below: 1 / 256, share: 1 / 48 };
/**
 * RARE_TRIAL applies if the predicted energies differ by more than this share. `first` holds while
 * annealing is behind and has no trend yet.
 */
const DECISIVE_GAP = { usual: 0.03, first: 0.25 };
/**
 * How energies are predicted. What a method has yet to gain shrinks as steps^(−1/4) for growth and
 * steps^(−1/8) for annealing; `squareRoots` gives that power. Until two rounds show a trend, the
 * remaining gain is taken to be `unknownGain` times the energy.
 */
const TRENDS = {
  growth: { squareRoots: 2, unknownGain: 0.15 },
  annealing: { squareRoots: 3, unknownGain: 0.8 },
};
/** The most gain that a trend may predict, as a share of the energy. Early rounds would promise far more. */
const MOST_GAIN = 0.1;
/** Two rounds show a trend only if one is this many times as long as the other. */
const LEAST_LENGTH_RATIO = 2.5;

/** Reads a contest that `numbersOf` wrote. An empty list gives a contest that has not begun. */
export function contestIn(numbers: readonly number[]): Contest {
  const records = numbers.slice(ROUND_FIELDS.length);
  return {
    ...numbersNamed(ROUND_FIELDS, numbers),
    growth: numbersNamed(RECORD_FIELDS, records),
    annealing: numbersNamed(RECORD_FIELDS, records.slice(RECORD_FIELDS.length)),
  };
}

export function numbersOf(contest: Contest): number[] {
  const records = [contest.growth, contest.annealing];
  return [
    ...ROUND_FIELDS.map((name) => contest[name]),
    ...records.flatMap((record) => RECORD_FIELDS.map((name) => record[name])),
  ];
}

/** Predicts the lowest energy that a method would reach in a round of `steps`. */
function expectedEnergy(contest: Contest, method: keyof typeof TRENDS, steps: number): number {
  const { squareRoots, unknownGain } = TRENDS[method];
  const record = contest[method];
  const [earlier, last, next] = [
    record.earlierSteps,
    record.steps,
    Math.max(steps, record.steps),
  ].map((count) => {
    for (let k = 0; k < squareRoots; k++) count = Math.sqrt(count);
    return 1 / count;
  });
  const trend =
    record.earlierSteps > 0
      ? Math.max(0, record.earlierEnergy - record.energy) / (earlier - last)
      : (unknownGain * Math.abs(record.energy)) / last;
  return record.energy - Math.min(trend * (last - next), MOST_GAIN * Math.abs(record.energy));
}

function nextRound(
  contest: Contest,
  guidance: Guidance,
  { shortestAnneal, longestPass, favour }: Contestants,
): [isGrowing: boolean, steps: number] {
  const { growth, annealing, totalSteps } = contest;
  // Growth goes first, because it has a fair fold after one interval.
  if (growth.steps === 0) return [true, guidance.steps];
  if (annealing.steps === 0) return [false, shortestAnneal];

  const steps = guidance.stepsLeft
    ? nextRung(totalSteps, guidance.stepsLeft)
    : OPEN_ENDED_RATIO * totalSteps;
  const grown = expectedEnergy(contest, 'growth', Math.min(steps, longestPass));
  const annealed = expectedEnergy(contest, 'annealing', steps) * (1 + favour);
  // Annealing's first round is so short that only a huge gap rules annealing out.
  const decisiveGap =
    annealing.earlierSteps > 0 || annealed < grown ? DECISIVE_GAP.usual : DECISIVE_GAP.first;
  const isDecided = Math.abs(grown - annealed) > decisiveGap * Math.abs(grown);
  const { below, share } = isDecided ? RARE_TRIAL : TRIAL;
  // A pass that is hardly longer than the last would tell nothing new.
  const mayWiden = growth.steps * LEAST_LENGTH_RATIO < longestPass;
  if (growth.steps < below * steps && mayWiden) return [true, share * steps];
  if (annealing.steps < below * steps) return [false, share * steps];
  return [grown < annealed, steps];
}

/**
 * The contest during an interval, with a new round begun if the last has ended. The members and the
 * barrier each compute it, and get the same result.
 */
export function contestDuring(
  before: Contest,
  guidance: Guidance,
  contestants: Contestants,
): Contest {
  if (before.doneSteps > 0) {
    return { ...before, stepsLeft: fitted(before.stepsLeft, guidance.stepsLeft) };
  }
  const [isGrowing, steps] = nextRound(before, guidance, contestants);
  return {
    ...before,
    isGrowing: Number(isGrowing),
    stepsLeft: Math.max(guidance.steps, Math.ceil(steps)),
  };
}

/** Adds a finished round to a method's record. Rounds of similar length are averaged. */
function withRound(record: MethodRecord, steps: number, energy: number): MethodRecord {
  if (steps >= LEAST_LENGTH_RATIO * record.steps) {
    return { steps, energy, earlierSteps: record.steps, earlierEnergy: record.energy };
  }
  // A round that was cut short, as at the end of a run, says nothing new.
  if (steps * LEAST_LENGTH_RATIO < record.steps) return record;
  return { ...record, steps: Math.max(steps, record.steps), energy: (energy + record.energy) / 2 };
}

export interface IntervalReport {
  steps: number;
  /** The lowest energy that the round's method reached by itself, or 0. */
  lowest: number;
  depth: number;
  /** Whether the round's work has come to its end. */
  isDone: boolean;
}

export function contestAfter(
  during: Contest,
  { steps, lowest, depth, isDone }: IntervalReport,
): Contest {
  const contest = {
    ...during,
    totalSteps: during.totalSteps + steps,
    doneSteps: during.doneSteps + steps,
    stepsLeft: Math.max(0, during.stepsLeft - steps),
    lowest: Math.min(during.lowest, lowest),
    depth,
  };
  if (!isDone) return contest;
  const method = contest.isGrowing ? 'growth' : 'annealing';
  return {
    ...contest,
    ...numbersNamed(ROUND_FIELDS, [contest.rounds + 1, contest.totalSteps]),
    [method]: withRound(
      contest[method],
      contest.doneSteps,
      contest.lowest || contest[method].energy,
    ),
  };
}
