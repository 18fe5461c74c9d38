// The density of states from one epoch's samples, its errors, and whether to believe it. The errors
// come from the scatter between the groups of members.

import { fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { countedLnG } from './ground-count.js';
import { binsOf, labelOf, startOf, type Sums } from './levels.js';
import type { Epoch, Sampling } from './weights.js';

/**
 * One level of the density of states. Energies are in the units that users see, and lengths in
 * bonds.
 */
export interface State {
  level: number;
  label: number;
  meanEnergy: number;
  lnG: number;
  /** The mean squares of the radius of gyration and of the end-to-end distance. */
  gyration: number;
  ends: number;
  /** True if this level's ln g is exact (ground-count.ts), although the other levels were sampled. */
  isCounted?: boolean;
}

export function stateOf(
  protein: Protein,
  ground: number,
  level: number,
  lnG: number,
  [count, excess, gyration, ends]: Sums,
): State {
  const bins = binsOf(protein);
  const squaredBond = Math.round(protein.lattice.bondLength ** 2);
  return {
    level,
    label: fromMillionths(labelOf(bins, ground, level)),
    meanEnergy: fromMillionths(startOf(bins, ground, level) + excess / count),
    lnG,
    gyration: gyration / count / protein.kinds.length ** 2 / squaredBond,
    ends: ends / count / squaredBond,
  };
}

export function logSum(logarithms: readonly number[]): number {
  const largest = Math.max(...logarithms);
  return largest + Math.log(logarithms.reduce((sum, value) => sum + Math.exp(value - largest), 0));
}

/** The epoch whose samples make the estimate. */
export function shownEpoch({ epoch, earlier }: Sampling): Epoch {
  return earlier ?? epoch;
}

function totalsOf(groups: Epoch['groups']): [level: number, sums: Sums][] {
  const totals = new Map<number, Sums>();
  for (const group of groups) {
    for (const [level, sums] of group) {
      const total = totals.get(level) ?? [0, 0, 0, 0];
      sums.forEach((value, field) => (total[field] += value));
      totals.set(level, total);
    }
  }
  return [...totals].sort(([a], [b]) => a - b);
}

/**
 * Adds up the groups' tours and chains. One chain is added, so that the logarithm is finite even if
 * none was grown.
 */
function growthOf(growth: Sampling['growth']): [tours: number, chains: number] {
  return growth.reduce(([tours, chains], more) => [tours + more[0], chains + more[1]], [0, 1]);
}

/** The density of states from all the groups, or from all but the group `without`. */
export function statesOf(protein: Protein, sampling: Sampling, without = -1): State[] {
  const { ground, weights, groups } = shownEpoch(sampling);
  const totals = totalsOf(groups.filter((_, group) => group !== without));
  const [tours, chains] = growthOf(sampling.growth.filter((_, group) => group !== without));
  const conformations =
    Math.log(chains / tours) +
    (protein.kinds.length - 2) * Math.log(protein.lattice.connectiveConstant);
  const relative = totals.map(([level, [count]]) => weights[level] + Math.log(count));
  const shift = conformations - logSum(relative);
  const counted = countedLnG(protein, sampling.groundCount, ground);
  return totals.map(([level, sums], at) => {
    const state = stateOf(protein, ground, level, relative[at] + shift, sums);
    return level === 0 && counted !== undefined
      ? { ...state, lnG: counted, isCounted: true }
      : state;
  });
}

/** The standard error of each state's ln g, to first order in what each group contributes. */
export function errorsOf(states: readonly State[], sampling: Sampling): number[] {
  const { groups } = shownEpoch(sampling);
  const whole = logSum(states.map(({ lnG }) => lnG));
  const [tours, chains] = growthOf(sampling.growth);
  const totals = states.map(({ level }) =>
    groups.reduce((sum, group) => sum + (group.get(level)?.[0] ?? 0), 0),
  );
  const squares = states.map(() => 0);
  groups.forEach((group, at) => {
    const parts = states.map(({ level }, state) => (group.get(level)?.[0] ?? 0) / totals[state]);
    const ofWhole = parts.reduce(
      (sum, part, state) => sum + part * Math.exp(states[state].lnG - whole),
      0,
    );
    const ofGrowth = sampling.growth[at][1] / chains - sampling.growth[at][0] / tours;
    parts.forEach((part, state) => (squares[state] += (part - ofWhole + ofGrowth) ** 2));
  });
  return squares.map((sum, at) =>
    states[at].isCounted ? 0 : Math.sqrt((sum * groups.length) / (groups.length - 1)),
  );
}

/** Beyond this error in ln g, a few visits decide a level, and the error itself is a guess. */
const TRUSTED_ERROR = 0.15;
/**
 * How often members must have come down to a level, for each group. A level that was counted
 * exactly needs fewer descents, since its samples give only its lengths.
 */
const DESCENTS_PER_GROUP = { sampled: 2, counted: 0.25 };

/**
 * A level above the commonest is judged for convergence only if its ln g is within this of the
 * largest.
 */
const JUDGED_DEPTH = 3;

function countOfJudged(levels: readonly { lnG: number }[]): number {
  const most = Math.max(...levels.map(({ lnG }) => lnG));
  return 1 + levels.findLastIndex(({ lnG }) => lnG >= most - JUDGED_DEPTH);
}

export function largestErrorOf(
  levels: readonly { lnG: number }[],
  errors: readonly number[],
): number {
  return Math.max(0, ...errors.slice(0, countOfJudged(levels)));
}

export interface Verdict {
  largestError: number;
  /** Why the estimate should not be believed yet. */
  doubts: string[];
  /**
   * Only while there are doubts: the index of the lowest state from which on all states can be
   * believed.
   */
  firstReliable?: number;
}

/** For each state, whether members have come down to it, or to a lower state, often enough. */
function wellVisited(states: readonly State[], { arrivals, groups }: Epoch): boolean[] {
  let most = 0;
  return states.map(({ level, isCounted }) => {
    most = Math.max(most, arrivals[level]);
    return most >= groups.length * DESCENTS_PER_GROUP[isCounted ? 'counted' : 'sampled'];
  });
}

export function verdictOf(
  states: readonly State[],
  errors: readonly number[],
  sampling: Sampling,
): Verdict {
  const { ground, gain } = shownEpoch(sampling);
  const isVisited = wellVisited(states, shownEpoch(sampling));
  const top = states.reduce((best, state) => (state.lnG > best.lnG ? state : best)).level;
  const largestError = largestErrorOf(states, errors);
  const lowest = sampling.epoch.ground;
  const hasGround = ground === lowest && states[0].level === 0;
  const sampled = new Set(states.map(({ level }) => level));
  const highestUnseen =
    sampling.known.findLast((level) => level <= top && !sampled.has(level)) ?? -1;
  const doubts = [
    hasGround
      ? []
      : `the samples have not reached the lowest known level, ${fromMillionths(lowest)}`,
    gain > 0 ? 'the weights have not settled' : [],
    hasGround && highestUnseen >= 0 ? 'some known levels have no sample' : [],
    hasGround && isVisited.includes(false)
      ? 'the members have too seldom gone from a coil to the lowest level'
      : [],
    largestError > TRUSTED_ERROR ? `an error of ln g is above ${TRUSTED_ERROR}` : [],
  ].flat();
  if (doubts.length === 0) return { largestError, doubts };
  const judged = states.slice(0, countOfJudged(states));
  const lastDoubtful = judged.findLastIndex(
    ({ level }, at) => level < highestUnseen || !isVisited[at] || errors[at] > TRUSTED_ERROR,
  );
  const isAllDoubtful = gain > 0 || states[lastDoubtful]?.level >= top;
  return { largestError, doubts, firstReliable: isAllDoubtful ? states.length : lastDoubtful + 1 };
}
