// When a member anneals with guests, for how long, and from how warm.

import type { GuestTuning } from '../../lattices/tuning.js';
import { fitted, nextRung } from './ladder.js';
import { between } from './temperatures.js';

export interface Cycle {
  steps: number;
  /** How far from hot to cold it starts. */
  from: number;
}

/** Conditions for some sweeps. The rates are how far prices may move in a whole cycle. */
export interface Climate {
  temperature: number;
  /** The share of the residues that are to be guests. */
  guestShare: number;
  ownRate: number;
  commonRate: number;
}

/** A cycle after the first keeps the chain's rough layout, by starting this far from the hot end. */
const WARMEST_REHEAT = 0.15;
/** Each doubling of a settled cycle's length starts it this much warmer. */
const WARMER_WHEN_LONGER = 0.07;
/** The length at which cycles settle, in steps for each residue. */
const SETTLED = { least: 3000, perResidueCubed: 0.01 };

/** A cycle that the run's end cuts to less than half of the longest only polishes, from this far. */
export const POLISHING_FROM = 0.6;
/** In steps for each residue. A cycle is not cut shorter than this, since it could do nothing. */
const SHORTEST_CUT = 400;

/** What decides a member's next cycle. */
export interface History {
  /** The steps of its longest cycle, or 0 before the first. */
  longestSteps: number;
  /** How many cycles it has ended since they settled. */
  settledCycles: number;
}

/** Beyond this length, many anneals beat one slow one. */
export function settledSteps(residues: number): number {
  const cubed = residues * residues * residues;
  return Math.round(residues * Math.max(SETTLED.least, SETTLED.perResidueCubed * cubed));
}

/**
 * Cycles grow longer until they settle. Every third cycle is then twice as long as that, every ninth
 * four times, and so on. `stepsLeft` are those until the last cycle is to end, or 0 if that is open.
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

/** Follows evenly spaced knots, nearly geometrically. */
function along(knots: readonly number[], fraction: number): number {
  const place = fraction * (knots.length - 1);
  const knot = Math.min(knots.length - 2, Math.floor(place));
  return between({ hot: knots[knot], cold: knots[knot + 1] }, place - knot);
}

/** Each change of the loosening costs a reload, so it goes in steps, and short chains do without. */
const LOOSENING = { steps: 40, leastResidues: 100, ofCycle: 0.9 };

/** In contrasts. It is 0 before the guests are priced out. */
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
 * A cycle cools while its guests grow few, then prices them out. Past a `fraction` of 1 it is in
 * overtime, where a guest's own price rises as fast as it can. The others' stay low, or it could not
 * push its way out.
 */
export function climateAt(tuning: GuestTuning, from: number, fraction: number): Climate {
  const { temperatures, guestShares, ownRates, commonRate, eviction } = tuning;
  const cooling = 1 - eviction.share;
  const stage = from + (1 - from) * Math.min(1, fraction / cooling);
  const climate = {
    temperature: along(temperatures, stage),
    guestShare: along(guestShares, stage),
    ownRate: along(ownRates, stage) * (1 - from),
    commonRate: commonRate * (1 - from),
  };
  if (fraction < cooling) return climate;
  const urgency = Math.min(1, (fraction - cooling) / eviction.share);
  return {
    temperature: climate.temperature * along([1, eviction.cooling], urgency),
    guestShare: 0,
    ownRate: fraction < 1 ? climate.ownRate * along([1, eviction.pressure], urgency) : Infinity,
    commonRate: climate.commonRate,
  };
}
