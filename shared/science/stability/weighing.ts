// What stability.ts asks of the competing folds under one sequence. Two methods can answer:
// evaluator.ts, by a pass over the circuit, and levels.ts, by counting the folds at each energy.

import type { Conformation } from '../model/conformation.js';
import { type EnergyModel, fromMillionths } from '../model/energy-model.js';

/** The sequences that either method weighs at once. Each has a lane: its own column of the data. */
export const LANES = 8;

export interface Conditions {
  model: EnergyModel;
  temperature: number;
}

/**
 * A fold's way through the circuit, from the root to a leaf. An entry is a node if the fold has
 * that node's contact, and ~node if it does not.
 */
export type Path = readonly number[];

/** A fold whose stability is asked for. */
export interface Native {
  conformation: Conformation;
  contacts: readonly number[];
  /** Absent if the fold is not among those of a list. */
  path?: Path;
}

/** All the competing folds but the native one. */
export interface Rivals {
  /** In millionths. */
  lowest: number;
  /** The sum of exp(−(E − lowest) / T) over the rivals, which lies between 1 and their number. */
  weight: number;
}

/** The competing folds under one sequence. Energies are in millionths. */
export interface Weighing {
  /** One of the lowest folds. Both methods choose the same. */
  lowestFold(): { contacts: number[]; energy: number; rivals: Rivals };
  /** `energy` is the native fold's. */
  rivalsOf(native: Native, energy: number): Rivals;
  /** How many folds have the lowest energy. */
  countLowest(): number;
}

export interface Weigher {
  /**
   * Calls `read` for each sequence in turn. A weighing holds only during that call. With
   * `onlyWeights` it answers only `rivalsOf`, whose `lowest` may then be any energy of reference.
   */
  map<T>(
    sequences: readonly Uint8Array[],
    conditions: Conditions,
    read: (weighing: Weighing, index: number) => T,
    onlyWeights?: boolean,
  ): T[];
}

export function boltzmann(millionths: number, temperature: number): number {
  return Math.exp(-fromMillionths(millionths) / temperature);
}
