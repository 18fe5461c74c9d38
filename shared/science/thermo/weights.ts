// At each barrier, turns the members' histograms into the weights of the next interval. The top is
// the commonest level, the bottom is the lowest level sampled, and a descent is a member's passage
// from the top to the bottom.
//
// Time is divided into epochs. In the first epochs the weights are learnt as by Wang and Landau:
// each sample adds a gain to its level's weight. The gain falls from epoch to epoch, until members
// make enough descents or the gain is small.
//
// The weights are then set from the transition counts, and stay fixed. Such an epoch lasts as long
// as its histogram is near enough to the intended one. Only one epoch's samples go into an
// estimate.

import type { GroundCount } from './ground-count.js';
import { type Bins, levelOf, type Sums } from './levels.js';
import type { Orders, Samples } from './sampler.js';
import { type Transitions, weightsFrom, withTransitions } from './transitions.js';

/** Members are dealt among so many groups, whose scatter gives the errors. */
export const MOST_GROUPS = 32;
const GAIN = { first: 1, afterWaiting: 0.5, last: 1 / 16 };
/** Learning ends after so many descents in one epoch. */
const DESCENTS_TO_LEARN = 6;
/**
 * Without those descents, an epoch of learning ends once it has added this much to the average
 * level's weight.
 */
const AMPLE_CHANGE = 12;
/** A level below all known levels is assumed to be this much lower in ln g. */
const UNSEEN_RARITY = 4;
/**
 * Fixed weights give low levels up to this many times the samples of the top, as members move
 * slowly there. The bottom itself is not favoured: its error depends on how often members enter it,
 * not on how long they stay.
 */
const LOW_FAVOUR = 40;
/**
 * Fixed weights are corrected if a level gets less than `least` of its intended samples. No weight
 * is lowered by more than `largestCorrection`.
 */
const FLAT = { least: 0.25, largestCorrection: 3 };
/**
 * Above the top, a weight is at most this far below the top's. Rarer levels there matter little at
 * any temperature, so they are not sought out.
 */
const HIGH_SIDE_DEPTH = 16;
/** Weights are rounded to this, so that the last bits of a logarithm have no say. */
const WEIGHT_STEP = 2 ** -12;

export interface Epoch {
  ground: number;
  /** By level; about the logarithm of its number of conformations, less a constant. */
  weights: readonly number[];
  gain: number;
  /** The steps that each member has made in this epoch. */
  steps: number;
  descents: number;
  /** By level, how often a member has come down to it from the top. */
  arrivals: readonly number[];
  /** By group and level. */
  groups: readonly ReadonlyMap<number, Sums>[];
}

export interface Sampling {
  epoch: Epoch;
  /** The previous epoch. It makes the estimate until the current epoch has enough samples. */
  earlier?: Epoch;
  /** The levels that have been sampled, in order. */
  known: readonly number[];
  /** Summed over all the epochs of learning since the ground state last changed. */
  transitions: Transitions;
  intervals: number;
  steps: number;
  /** The steps of the epoch at which it is next judged. */
  judgedAt: number;
  /** By group, its tours and the chains that they grew. */
  growth: readonly [tours: number, chains: number][];
  /** Sampling waits until this is complete, or is given up and dropped. */
  groundCount?: GroundCount;
}

function newEpoch(ground: number, weights: readonly number[], gain: number, groups: number): Epoch {
  return {
    ground,
    weights,
    gain,
    steps: 0,
    descents: 0,
    arrivals: weights.map(() => 0),
    groups: Array.from({ length: groups }, () => new Map<number, Sums>()),
  };
}

export function beginSampling({ levels }: Bins, ground: number, population: number): Sampling {
  const epoch = newEpoch(
    ground,
    new Array<number>(levels).fill(0),
    GAIN.first,
    Math.min(population, MOST_GROUPS),
  );
  return {
    epoch,
    known: [],
    transitions: new Map(),
    intervals: 0,
    steps: 0,
    judgedAt: 0,
    growth: epoch.groups.map(() => [0, 0]),
  };
}

function topOf(known: readonly number[], weights: readonly number[]): number {
  return known.reduce(
    (top, level) => (weights[level] > weights[top] ? level : top),
    known.at(0) ?? 0,
  );
}

export function ordersOf({ epoch: { ground, gain, weights }, known }: Sampling): Orders {
  return { ground, gain, bottom: known.at(0) ?? 0, top: topOf(known, weights), weights };
}

/**
 * Shifts the weights so that the top's is 0, applies HIGH_SIDE_DEPTH, and rounds. A level without
 * samples gets the weight of the next known level above it.
 */
function normalised(known: readonly number[], weights: readonly number[]): number[] {
  const top = topOf(known, weights);
  let above = 0;
  return weights.map((_, level) => {
    while (known[above] < level && above < known.length - 1) above++;
    const weight = weights[known[above]] - weights[top] - (level < known[0] ? UNSEEN_RARITY : 0);
    return (
      Math.round((level > top ? Math.max(weight, -HIGH_SIDE_DEPTH) : weight) / WEIGHT_STEP) *
        WEIGHT_STEP +
      0
    );
  });
}

function countsOf(groups: readonly ReadonlyMap<number, Sums>[], levels: number): number[] {
  const counts = new Array<number>(levels).fill(0);
  for (const group of groups) for (const [level, [count]] of group) counts[level] += count;
  return counts;
}

/**
 * Whether to judge the epoch now. It is first judged when it has lasted as long as all earlier
 * epochs together, and then each time its length doubles.
 */
function isDue({ epoch, steps, judgedAt }: Sampling): boolean {
  return epoch.steps >= Math.max(judgedAt, steps - epoch.steps);
}

/** The next epoch's weights and gain, if this one is over. */
function successorOf(
  bins: Bins,
  sampling: Sampling,
  population: number,
): Pick<Epoch, 'weights' | 'gain'> | undefined {
  const { epoch, known } = sampling;
  const { ground, weights, gain, descents } = epoch;
  const hasDescents = gain > 0 && descents >= DESCENTS_TO_LEARN;
  if (!isDue(sampling) && !hasDescents) return undefined;
  const counts = countsOf(epoch.groups, weights.length);
  const top = topOf(known, weights);
  const wanted = known.filter((level) => level <= top);
  const total = wanted.reduce((sum, level) => sum + counts[level], 0);
  const change = (gain * total) / wanted.length / population;
  if (gain > 0 && !hasDescents) {
    if (change < AMPLE_CHANGE) return undefined;
    if (gain > GAIN.last) return { weights, gain: gain * GAIN.afterWaiting };
  }

  // Empty bins may lie between the bottom and the next level, so the depth is measured from that one.
  const depthOf = (level: number): number => Math.min(1, (top - level) / (top - known[1] + 1));
  const favourOf = (level: number): number =>
    level > known[0] && level < top ? LOW_FAVOUR ** (depthOf(level) ** 2) : 1;
  if (gain > 0) {
    const placeOfGround = levelOf(bins, ground, ground + 1) - 1;
    const flat = weightsFrom(sampling.transitions, known, weights, placeOfGround);
    const favoured = flat.map((weight, level) => weight - Math.log(favourOf(level)));
    return { weights: normalised(known, favoured), gain: 0 };
  }
  const favours = wanted.reduce((sum, level) => sum + favourOf(level), 0);
  const fullness = (level: number): number =>
    (counts[level] + 1) / ((total * favourOf(level)) / favours + 1);
  if (wanted.every((level) => fullness(level) >= FLAT.least)) return undefined;
  const corrected = weights.map(
    (weight, level) => weight + Math.max(-FLAT.largestCorrection, Math.log(fullness(level))),
  );
  return { weights: normalised(known, corrected), gain: 0 };
}

/**
 * Starts an epoch for a new, lower ground state. The old ground state joins its bin, and level 0
 * has no samples yet.
 */
function withGround(bins: Bins, sampling: Sampling, ground: number): Sampling {
  const { epoch, known } = sampling;
  const joined = levelOf(bins, ground, epoch.ground);
  const joinsAlone = known[0] === 0 && !known.includes(joined);
  const weights = epoch.weights.map((weight, level) =>
    level === joined && joinsAlone ? epoch.weights[0] : weight,
  );
  const kept = [...(joinsAlone ? [joined] : []), ...known.filter((level) => level > 0)].sort(
    (a, b) => a - b,
  );
  return {
    ...sampling,
    known: kept,
    transitions: new Map(),
    earlier: epoch,
    judgedAt: 0,
    epoch: newEpoch(ground, normalised(kept, weights), epoch.gain, epoch.groups.length),
  };
}

/**
 * Takes in one interval's samples, and starts a new epoch if one is due. `members` are in the order
 * of their indices. `lowest` is the lowest energy that any member has ever had.
 */
export function withSamples(
  bins: Bins,
  before: Sampling,
  members: readonly Samples[],
  steps: number,
  lowest: number,
): Sampling {
  const { ground, gain } = before.epoch;
  const groups = before.epoch.groups.map((group) => new Map(group));
  const growth = before.growth.map((pair): [number, number] => [...pair]);
  members.forEach(({ sums, tours, chains }, index) => {
    const group = index % groups.length;
    growth[group][0] += tours;
    growth[group][1] += chains;
    for (const [level, more] of sums) {
      const sum = groups[group].get(level) ?? [0, 0, 0, 0];
      groups[group].set(level, [
        sum[0] + more[0],
        sum[1] + more[1],
        sum[2] + more[2],
        sum[3] + more[3],
      ]);
    }
  });
  const counts = countsOf(
    members.map(({ sums }) => sums),
    bins.levels,
  );
  const wasKnown = new Set(before.known);
  const known = [...counts.keys()].filter((level) => counts[level] > 0 || wasKnown.has(level));
  const learnt = before.epoch.weights.map(
    (weight, level) => weight + (gain * counts[level]) / members.length,
  );
  const epoch: Epoch = {
    ...before.epoch,
    weights: gain > 0 ? normalised(known, learnt) : learnt,
    steps: before.epoch.steps + steps,
    // Descents to a level that has turned out not to be the bottom do not count.
    descents:
      known[0] < before.known[0]
        ? 0
        : members.reduce((sum, { descents }) => sum + descents, before.epoch.descents),
    arrivals: before.epoch.arrivals.map((sum, level) =>
      members.reduce((all, { arrivals }) => all + (arrivals.get(level) ?? 0), sum),
    ),
    groups,
  };
  // Any samples under fixed weights are worth more than those of learning.
  const isEarlierBetter =
    before.earlier &&
    2 * epoch.steps < before.earlier.steps &&
    (gain > 0 || before.earlier.gain === 0);
  const earlier = isEarlierBetter ? before.earlier : undefined;
  const sampling = {
    ...before,
    epoch,
    earlier,
    known,
    transitions: withTransitions(
      gain > 0 ? before.transitions : new Map(),
      members.map(({ transitions }) => transitions),
    ),
    intervals: before.intervals + 1,
    steps: before.steps + steps,
    growth,
  };
  if (lowest < ground) return withGround(bins, sampling, lowest);
  const next = successorOf(bins, sampling, members.length);
  if (next) {
    return {
      ...sampling,
      earlier: epoch,
      judgedAt: 0,
      epoch: newEpoch(ground, next.weights, next.gain, groups.length),
    };
  }
  return gain === 0 && isDue(sampling) ? { ...sampling, judgedAt: 2 * epoch.steps } : sampling;
}
