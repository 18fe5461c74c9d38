import type { Kernels } from '../kernel/kernel.js';
import type { Conformation, Fold } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import type { SearchSpec } from './job-spec.js';

/**
 * Names the exact behaviour of `advance` and `regroup`. Raise it with any change to the fold that a
 * seed gives; a pinned signature in the tests says when.
 */
export const SEARCH_VERSION = 5;

// These three mirror proto/firefold/v1/search.proto, which explains their fields.

export interface Member {
  index: number;
  conformation: Conformation;
  energy: number;
  memory: Uint8Array;
}

export interface Outcome {
  member: Member;
  evaluations: number;
  finds: Fold[];
  feedback: number[];
}

export interface Guidance {
  interval: number;
  steps: number;
  stepsLeft: number;
  population: number;
  sbest: Fold;
  bar: number;
  advice: number[];
}

/** Advances one member through one interval. Its random stream is keyed by the job's seed. */
export type Advance = (member: Member, guidance: Guidance) => Outcome;

export interface Regrouping {
  sbest: Fold;
  advice: number[];
  /** The algorithm's own stop rule holds. */
  isFrozen: boolean;
  /** Members that replace those in the outcomes, for example a copy of a better member. */
  replacements: Member[];
}

/**
 * A search algorithm. In each interval, `advance` moves every member on by itself. At the barrier
 * that ends the interval, `regroup` sees all their outcomes.
 *
 * Both functions are pure. Both must cope with empty memory and advice: that is how a run starts,
 * and how it resumes from another search version.
 */
export interface Algorithm {
  defaultPopulation(spec: SearchSpec, threads: number): number;
  defaultSteps(spec: SearchSpec, interval: number, population: number): number;
  /** Whether the algorithm plans by `Guidance.stepsLeft`. */
  fitsToLimit(spec: SearchSpec): boolean;
  /** The most bytes that a member's memory may take. It is no larger in a larger population. */
  memoryLimit(spec: SearchSpec, population: number): number;
  /** The memory of a new member, given the memory of the member that it is copied from. */
  inherited(spec: SearchSpec, memory: Uint8Array): Uint8Array;
  /** Binds `advance` to a job, on one thread. */
  prepare(spec: SearchSpec, protein: Protein, kernels: Kernels): Advance;
  /** `best` is the lowest fold of the run so far, these outcomes included. */
  regroup(
    spec: SearchSpec,
    guidance: Guidance,
    outcomes: readonly Outcome[],
    best: Fold,
  ): Regrouping;
}
