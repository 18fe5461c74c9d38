// The schedule of annealing with guests: how long each cycle is, how warm it starts, and how the
// temperature, the guests and the prices change during it.
//
// A position in the temperature range runs from 0 (hot) to 1 (cold).

import type { GuestTuning } from '../../lattices/tuning.js';
import { fitted, nextRung } from './ladder.js';
import { between } from './temperatures.js';

export interface Cycle {
  steps: number;
  /** The position in the temperature range at which the cycle starts. */
  from: number;
}

/** The settings for a run of sweeps. The rates say how far prices may move in a whole cycle. */
export interface Conditions {
  temperature: number;
  /** The share of the residues that are to be guests. */
  guestShare: number;
  ownRate: number;
  commonRate: number;
}

/** The warmest start of any cycle after the first. From here the chain keeps its rough layout. */
const WARMEST_REHEAT = 0.15;
/** Each doubling of a settled cycle's length starts it this much warmer. */
const WARMER_WHEN_LONGER = 0.07;
/** Cycles stop growing, or settle, at this length, in steps for each residue. */
const SETTLED = { least: 3000, perResidueCubed: 0.01 };

/**
 * If the run's end cuts a cycle to under half of the longest so far, the cycle starts this cold and
 * only polishes the fold.
 */
export const POLISHING_FROM = 0.6;
/**
 * The shortest that the run's end may cut a cycle, in steps for each residue. A shorter cycle could
 * do nothing.
 */
const SHORTEST_CUT = 400;

/** What decides a member's next cycle. */
export interface History {
  /** The steps of the member's longest cycle, or 0 before the first. */
  longestSteps: number;
  /** How many cycles the member has finished since their length settled. */
  settledCycles: number;
}

/** The length at which cycles settle. Beyond this length, many anneals beat one slow anneal. */
export function settledSteps(residues: number): number {
  const cubed = residues * residues * residues;
  return Math.round(residues * Math.max(SETTLED.least, SETTLED.perResidueCubed * cubed));
}

/**
 * Plans a member's next cycle. Cycles grow longer until they settle. Every third cycle then has
 * twice the settled length, every ninth four times, and so on. `stepsLeft` is the steps until the
 * last cycle should end, or 0 if no end is set.
 */
export function nextCycle(
  tuning: GuestTuning,
  residues: number,
  { longestSteps, settledCycles }: History,
  stepsLeft: number,
): Cycle {
  if (longestSteps === 0) {
    return { steps: fitted(tuning.firstStepsPerResidue * residues, stepsLeft), from: 0 };
  }
  const end = stepsLeft < SHORTEST_CUT * residues ? 0 : stepsLeft;
  const settled = settledSteps(residues);
  const cycle = { steps: settled, from: tuning.settledFrom };
  if (2 * longestSteps < settled) {
    const rung = end > 0 ? nextRung(longestSteps, Math.min(end, settled)) : 2 * longestSteps;
    Object.assign(cycle, { steps: rung, from: WARMEST_REHEAT });
  }
  for (let count = settledCycles + 1; count % 3 === 0; count /= 3) {
    cycle.steps *= 2;
    cycle.from = Math.max(WARMEST_REHEAT, cycle.from - WARMER_WHEN_LONGER);
  }
  const steps = fitted(cycle.steps, end);
  return { steps, from: 2 * steps < Math.min(longestSteps, settled) ? POLISHING_FROM : cycle.from };
}

/** Interpolates between evenly spaced knots, nearly geometrically. `fraction` runs from 0 to 1. */
function interpolate(knots: readonly number[], fraction: number): number {
  const place = fraction * (knots.length - 1);
  const knot = Math.min(knots.length - 2, Math.floor(place));
  return between({ hot: knots[knot], cold: knots[knot + 1] }, place - knot);
}

/**
 * The loosening is rounded to multiples of 1 / `steps`, because each change reloads the kernel. It
 * ends after `ofCycle` of a cycle. Chains below `leastResidues` are not loosened.
 */
const LOOSENING = { steps: 40, leastResidues: 100, ofCycle: 0.9 };

/**
 * The loosening: how much is added to every contact, in contrasts, at `fraction` of a cycle. It
 * falls to 0 before the cycle ends.
 */
export function looseningAt(
  { loosenings }: GuestTuning,
  residues: number,
  from: number,
  fraction: number,
): number {
  if (residues < LOOSENING.leastResidues) return 0;
  const place =
    (from + (1 - from) * Math.min(1, fraction / LOOSENING.ofCycle)) * (loosenings.length - 1);
  const knot = Math.min(loosenings.length - 2, Math.floor(place));
  const loosening = loosenings[knot] + (loosenings[knot + 1] - loosenings[knot]) * (place - knot);
  return Math.round(loosening * LOOSENING.steps) / LOOSENING.steps;
}

/**
 * The conditions at `fraction` of a cycle. A cycle first cools while the share of guests falls, and
 * then raises prices to drive out the rest. Past a `fraction` of 1 the cycle is in overtime, and
 * each guest's own price rises at full speed. The other residues' prices stay low, so that a guest
 * can still displace them on its way out.
 */
export function conditionsAt(tuning: GuestTuning, from: number, fraction: number): Conditions {
  const { temperatures, guestShares, ownRates, commonRate, eviction } = tuning;
  const cooling = 1 - eviction.share;
  const stage = from + (1 - from) * Math.min(1, fraction / cooling);
  const conditions = {
    temperature: interpolate(temperatures, stage),
    guestShare: interpolate(guestShares, stage),
    ownRate: interpolate(ownRates, stage) * (1 - from),
    commonRate: commonRate * (1 - from),
  };
  if (fraction < cooling) return conditions;
  const urgency = Math.min(1, (fraction - cooling) / eviction.share);
  return {
    temperature: conditions.temperature * interpolate([1, eviction.cooling], urgency),
    guestShare: 0,
    ownRate:
      fraction < 1 ? conditions.ownRate * interpolate([1, eviction.pressure], urgency) : Infinity,
    commonRate: conditions.commonRate,
  };
}
