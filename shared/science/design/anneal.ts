// Anneals a sequence on the free energy of its target fold. Each step weighs as many changes as one pass
// over the circuit holds, and takes one of them, or none, by its Boltzmann weight.

import { ENERGY_UNIT, type EnergyModel } from '../model/energy-model.js';
import { LANES } from '../stability/evaluator.js';
import type { Native, StabilityOfFolds } from '../stability/stability.js';
import type { Candidate } from './candidates.js';
import { changed, type Random, type Rules } from './rules.js';

export interface Anneal {
  start: Uint8Array;
  /** How many sequences to weigh. */
  evaluations: number;
  /** The first temperature of the sequence, in units of `contrastOf`. */
  heat: number;
}

const LAST_HEAT = Number(process.env.LAST ?? 0.015);

/** The standard deviation of a matrix's entries, in its own units. */
export function contrastOf({ contacts }: EnergyModel): number {
  const meanOf = (value: (energy: number) => number): number =>
    contacts.reduce((sum, energy) => sum + value(energy), 0) / contacts.length;
  const mean = meanOf((energy) => energy);
  return Math.sqrt(meanOf((energy) => (energy - mean) ** 2)) / ENERGY_UNIT || 1;
}

export function weigh(
  folds: StabilityOfFolds,
  target: Native,
  rules: Rules,
  sequences: readonly Uint8Array[],
): Candidate[] {
  return folds
    .standings(sequences, rules, target)
    .map(({ energy, deltaG, gap }, at) => ({ kinds: sequences[at], energy, deltaG, gap }));
}

/** Returns every sequence that it went through, and every other one whose only lowest fold is the target and that beat those before it. */
export function anneal(
  folds: StabilityOfFolds,
  target: Native,
  rules: Rules,
  { start, evaluations, heat }: Anneal,
  random: Random,
): Candidate[] {
  const contrast = contrastOf(rules.model);
  const steps = Math.ceil(evaluations / LANES);
  const met = weigh(folds, target, rules, [start]);
  let [current] = met;
  let lowestUnique = Infinity;
  for (let step = 0; step < steps; step++) {
    const warmth = contrast * heat * (LAST_HEAT / heat) ** (step / steps);
    const changes = Array.from({ length: LANES }, () => changed(rules, current.kinds, random));
    const options = weigh(folds, target, rules, changes);
    // The least of the free energies, each with Gumbel noise, is a draw by Boltzmann weight.
    const noisy = ({ deltaG }: Candidate): number =>
      deltaG + warmth * Math.log(-Math.log(random()));
    const before = current;
    let least = noisy(current);
    for (const option of options) {
      const value = noisy(option);
      if (value < least) [least, current] = [value, option];
      if (option.gap > 0 && option.deltaG < lowestUnique) {
        lowestUnique = option.deltaG;
        met.push(option);
      }
    }
    if (current !== before) met.push(current);
  }
  return met;
}
