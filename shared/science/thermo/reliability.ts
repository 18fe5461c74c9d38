// From which temperature up the curves hold, while the lowest levels are still in doubt.

import type { Averages } from './curves.js';
import { logSum, type State } from './density.js';

/** The most that doubtful levels may weigh at a temperature that holds. */
const DOUBTFUL_SHARE = 0.01;
/** Doubtful levels may be far too light, so the mean energy must also be this many deviations above them. */
const DEVIATIONS = 3;

/**
 * The lowest of the rising `temperatures` from which all hold, or undefined if none does. `firstReliable`
 * is an index into `states`, and `ground` the lowest energy that any fold is known to have.
 */
export function reliableFrom(
  states: readonly State[],
  firstReliable: number,
  ground: number,
  averages: Averages,
  temperatures: readonly number[],
): number | undefined {
  if (firstReliable >= states.length) return undefined;
  const doubtful = [{ lnG: 0, meanEnergy: ground }, ...states.slice(0, firstReliable)];
  const holds = (temperature: number): boolean => {
    const { energy, heatCapacity, freeEnergy } = averages(temperature);
    const lnWeight = logSum(doubtful.map(({ lnG, meanEnergy }) => lnG - meanEnergy / temperature));
    const deviation = temperature * Math.sqrt(heatCapacity);
    return (
      lnWeight + freeEnergy / temperature <= Math.log(DOUBTFUL_SHARE) &&
      energy - DEVIATIONS * deviation >= states[firstReliable].meanEnergy
    );
  };
  return temperatures.at(1 + temperatures.findLastIndex((temperature) => !holds(temperature)));
}
