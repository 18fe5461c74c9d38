import type { Conformation } from '../model/conformation.js';
import type { ProteinSpec } from '../model/protein.js';

// These types mirror proto/firefold/v1/search.proto, which explains their fields.

export interface Limits {
  target?: number;
  optimal?: boolean;
  error?: number;
  seconds?: number;
  intervals?: number;
  evaluations?: number;
  stall?: number;
}

export interface FireflyOptions {
  initialTemperature: number;
  cooling: number;
  stopWhenFrozen: boolean;
  follow: string;
}

/**
 * All that an algorithm is told of a job. The job's name, target and limits are left out, so that
 * the search cannot depend on them.
 */
export interface SearchSpec extends ProteinSpec {
  algorithm: string;
  seed: number;
  population: number;
  interval: number;
  top: number;
  start: Conformation;
  firefly: FireflyOptions;
  without: string[];
}

/** The fields that every kind of job has. Each kind adds options that only its own code can see. */
export interface JobSpec extends SearchSpec {
  /** The kind of job. If absent or empty, the job is a fold. */
  kind?: string;
  /** A real structure to compare the result with, as `packNative` gives it. */
  native?: number[];
  /** For a replay: the original run's decisions, as text. The replay makes none of its own. */
  schedule?: string;
  /**
   * True if the population changes with the number of threads. `population` is then its first
   * value.
   */
  followsThreads?: boolean;
  name: string;
  description: string;
  limits: Limits;
}

// prettier-ignore
export const COMMON_FIELDS: ReadonlySet<string> = new Set(Object.keys({
  sequence: 0, lattice: 0, energyModel: 0, hydrophobic: 0, box: 0, algorithm: 0, seed: 0, population: 0,
  interval: 0, top: 0, start: 0, firefly: 0, without: 0, kind: 0, native: 0, schedule: 0,
  followsThreads: 0, name: 0, description: 0, limits: 0,
} satisfies Record<keyof JobSpec, 0>));

export const ALGORITHM_NAMES = ['swarm', 'firefly'] as const;
export type AlgorithmName = (typeof ALGORITHM_NAMES)[number];

export const FOLLOW_RULES = ['sof', 'closer'] as const;
export const SWARM_PARTS = [
  'attraction',
  'regrowth',
  'rebridging',
  'threading',
  'guests',
  'growth',
] as const;

/** As printed in Maher et al. 2014, section 2.5. */
export const PAPER_CONSTANTS: FireflyOptions = {
  initialTemperature: 4000,
  cooling: 0.9999,
  stopWhenFrozen: true,
  follow: 'sof',
};
