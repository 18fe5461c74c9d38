// While the lowest levels are still in doubt, the curves can be trusted only at temperatures where
// those levels hardly matter. This finds the lowest such temperature.

import type { Averages } from './curves.js';
import { logSum, type State } from './density.js';

/** At a trusted temperature, the doubtful levels have at most this share of the Boltzmann weight. */
const DOUBTFUL_SHARE = 0.01;
/**
 * The doubtful levels' weight may be far too low an estimate. So the mean energy must also lie this
 * many standard deviations above the lowest reliable level.
 */
const DEVIATIONS = 3;

/**
 * The lowest of the rising `temperatures` from which on all can be trusted, or undefined if the
 * highest cannot. `firstReliable` is an index into `states`. `ground` has the lowest known
 * energy, and no more conformations than that energy is known to have.
 */
export function reliableFrom(
  states: readonly State[],
  firstReliable: number,
  ground: Pick<State, 'lnG' | 'meanEnergy'>,
  averages: Averages,
  temperatures: readonly number[],
): number | undefined {
  if (firstReliable >= states.length) return undefined;
  const doubtful = [ground, ...states.slice(0, firstReliable)];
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
