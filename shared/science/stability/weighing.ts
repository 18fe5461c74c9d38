// What stability.ts asks of the competing folds under one sequence. Two methods can answer:
// evaluator.ts, by a pass over the circuit, and levels.ts, by counting the folds at each energy.

import type { Conformation } from '../model/conformation.js';
import { contactEnergy, type EnergyModel, fromMillionths } from '../model/energy-model.js';
import { commonUnit } from '../model/spectrum.js';
import { type Circuit, earlierIn, laterIn } from './circuit.js';

/** The sequences that either method weighs at once. Each has a lane: its own column of the data. */
export const LANES = 8;
/** Leaves room below the largest double, e^709, for the sum over billions of folds. */
const LARGEST_EXPONENT = 640;

export interface Conditions {
  model: EnergyModel;
  temperature: number;
}

/** A fold whose stability is asked for. */
export interface Native {
  conformation: Conformation;
  contacts: readonly number[];
  /** False if the fold is not among those of a list. */
  isCompeting: boolean;
}

/** A native fold under one sequence, and its rivals: all the other competing folds. */
export interface Weighing {
  contacts: readonly number[];
  /** In millionths, as is `lowestRival`. */
  energy: number;
  lowestRival: number;
  /** The sum of exp(−(E − lowestRival) / T) over the rivals, which lies between 1 and their number. */
  rivalsWeight: number;
  /** How many competing folds have the lowest energy. It may be 0 unless `countsLowest` is set. */
  lowestFolds: number;
}

export interface Request extends Conditions {
  /** Without it, each sequence takes one of its lowest folds. Both methods choose the same. */
  native?: Native;
  countsLowest: boolean;
}

export interface Weigher {
  weigh(sequences: readonly Uint8Array[], request: Request): Weighing[];
}

export function boltzmann(millionths: number, temperature: number): number {
  return Math.exp(-fromMillionths(millionths) / temperature);
}

/** Whether plain sums of weights are safe, if no fold's energy is further from 0 than this. */
export function weightsFit(millionths: number, temperature: number): boolean {
  return fromMillionths(millionths) < LARGEST_EXPONENT * temperature;
}

export function energyOfContacts(
  contacts: readonly number[],
  kinds: Uint8Array,
  model: EnergyModel,
): number {
  let energy = 0;
  for (const contact of contacts) {
    energy += contactEnergy(model, kinds[earlierIn(contact)], kinds[laterIn(contact)]);
  }
  return energy;
}

/** Every energy under a model is a whole multiple of `unit`. That multiple is its level. */
interface Scale {
  /** In millionths, as is `strongest`. */
  unit: number;
  /** The strongest contact, without its sign. */
  strongest: number;
}

const scales = new WeakMap<EnergyModel, Scale>();

export function scaleOf(model: EnergyModel): Scale {
  let scale = scales.get(model);
  if (!scale) {
    const strongest = Math.max(...model.contacts.map(Math.abs));
    scales.set(model, (scale = { unit: commonUnit(model.contacts), strongest }));
  }
  return scale;
}

/** Whether every fold's level fits in 16 bits, under any sequence. */
export function hasFewLevels(model: EnergyModel, { mostContacts }: Circuit): boolean {
  const { unit, strongest } = scaleOf(model);
  return (strongest / unit) * mostContacts < 2 ** 15 - 1;
}
