// Anneals a sequence towards a low cost. Each step scores as many changed sequences as one pass
// over the circuit can take. It then draws one of them, or the current sequence, by Boltzmann
// weight.

import { ENERGY_UNIT, type EnergyModel } from '../model/energy-model.js';
import type { StabilityOfFolds } from '../stability/stability.js';
import { type Conditions, LANES, type Native } from '../stability/weighing.js';
import { type Candidate, compareCandidates } from './candidates.js';
import { changed, changesAt, type Random, type Rules } from './rules.js';

export interface Anneal {
  start: Uint8Array;
  /** How many sequences to weigh. */
  evaluations: number;
  /** The starting temperature of the anneal, in units of `contrastOf`. */
  heat: number;
}

const LAST_HEAT = 0.015;

/** The standard deviation of a matrix's entries, in its own units. */
export function contrastOf({ contacts }: EnergyModel): number {
  const meanOf = (value: (energy: number) => number): number =>
    contacts.reduce((sum, energy) => sum + value(energy), 0) / contacts.length;
  const mean = meanOf((energy) => energy);
  return Math.sqrt(meanOf((energy) => (energy - mean) ** 2)) / ENERGY_UNIT || 1;
}

/** Gives each of some sequences its cost. */
export type Weigh = (sequences: readonly Uint8Array[]) => Candidate[];

export function byFreeEnergy(
  folds: StabilityOfFolds,
  target: Native,
  conditions: Conditions,
): Weigh {
  return (sequences) =>
    folds
      .standings(sequences, conditions, target)
      .map(({ energy, deltaG, gap }, at) => ({ kinds: sequences[at], energy, gap, cost: deltaG }));
}

/**
 * Returns the sequences that the anneal moved through. It also returns each option that was the
 * cheapest so far with the target as its only lowest fold, even if the anneal did not take it.
 */
export function anneal(
  weigh: Weigh,
  rules: Rules,
  { start, evaluations, heat }: Anneal,
  random: Random,
): Candidate[] {
  const contrast = contrastOf(rules.model);
  const steps = Math.ceil(evaluations / LANES);
  const met = weigh([start]);
  let [current] = met;
  let lowestUnique = Infinity;
  for (let step = 0; step < steps; step++) {
    const warmth = contrast * heat * (LAST_HEAT / heat) ** (step / steps);
    const changes = Array.from({ length: LANES }, () => changed(rules, current.kinds, random));
    const options = weigh(changes);
    // The least of the costs, each with Gumbel noise, is a draw by Boltzmann weight.
    const noisy = ({ cost }: Candidate): number => cost + warmth * Math.log(-Math.log(random()));
    const before = current;
    let least = noisy(current);
    for (const option of options) {
      const value = noisy(option);
      if (value < least) [least, current] = [value, option];
      if (option.gap > 0 && option.cost < lowestUnique) {
        lowestUnique = option.cost;
        met.push(option);
      }
    }
    if (current !== before) met.push(current);
  }
  return met;
}

/** Takes the best change at one position after another, until none helps or `budget` sequences are weighed. */
export function polish(
  weigh: Weigh,
  rules: Rules,
  start: Candidate,
  budget: number,
): { best: Candidate; evaluations: number } {
  const { free } = rules;
  let [best, evaluations, positionsInVain] = [start, 0, 0];
  for (let step = 0; positionsInVain < free.length && evaluations < budget; step++) {
    const changes = changesAt(rules, best.kinds, free[step % free.length]);
    const before = best;
    for (const option of changes.length > 0 ? weigh(changes) : []) {
      if (compareCandidates(option, best) < 0) best = option;
    }
    evaluations += changes.length;
    positionsInVain = best === before ? positionsInVain + 1 : 0;
  }
  return { best, evaluations };
}
