// What stability.ts asks of the competing folds under one sequence. Two methods can answer:
// evaluator.ts, by a pass over the circuit, and levels.ts, by counting the folds at each energy.

import type { Conformation } from '../model/conformation.js';
import {
  contactEnergy,
  ENERGY_UNIT,
  type EnergyModel,
  fromMillionths,
} from '../model/energy-model.js';
import { commonUnit } from '../model/spectrum.js';
import { type Circuit, earlierIn, laterIn } from './circuit.js';

/** The sequences that either method weighs at once. Each has a lane: its own column of the data. */
export const LANES = 8;
/**
 * The longest chain that the kernel takes, since it recurses once for each contact of a fold. This
 * must equal MOST_RESIDUES in the kernel's circuit.ts, which spaces the lanes' sequences.
 */
export const MOST_LISTED_RESIDUES = 1000;
/** Leaves room below the largest double, e^709, for the sum over billions of folds. */
const LARGEST_EXPONENT = 640;

export interface Conditions {
  model: EnergyModel;
  temperature: number;
}

/** A fold whose stability is asked for. */
export interface Native {
  conformation: Conformation;
  contacts: Int32Array;
  /** False if the fold is not among those of a list. */
  isCompeting: boolean;
}

/** A native fold under one sequence, and its rivals: all the other competing folds. */
export interface Weighing {
  contacts: Int32Array;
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

/** Plain sums of weights are safe if every fold's energy is nearer to 0 than this, in millionths. */
export function safeEnergy(temperature: number): number {
  return LARGEST_EXPONENT * temperature * ENERGY_UNIT;
}

export function energyOfContacts(
  contacts: Int32Array,
  kinds: Uint8Array,
  model: EnergyModel,
): number {
  let energy = 0;
  for (let at = 0; at < contacts.length; at++) {
    energy += contactEnergy(model, kinds[earlierIn(contacts[at])], kinds[laterIn(contacts[at])]);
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
