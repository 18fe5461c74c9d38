import type { Kernels } from '../kernel/kernel.js';
import type { Conformation, Fold } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import type { SearchSpec } from './job-spec.js';

/**
 * Names the exact behaviour of `advance` and `regroup`. Raise it with any change to the fold that a
 * seed gives; a pinned signature in the tests says when.
 */
export const SEARCH_VERSION = 2;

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
  sbest: Fold;
  bar: number;
  advice: number[];
}

/** Advances one member through one interval. Its random stream is keyed by the job's seed. */
export type Advance = (member: Member, guidance: Guidance) => Outcome;

/** Both are indices of members. */
export interface Copy {
  original: number;
  replaced: number;
}

export interface Regrouping {
  sbest: Fold;
  advice: number[];
  /** The algorithm's own stop rule holds. */
  isFrozen: boolean;
  /** Members that go on as a copy of another. */
  copies: Copy[];
}

/**
 * Both `advance` and `regroup` are pure, and both must cope with empty memory and advice: that is
 * how a run starts, and how it resumes from another search version.
 */
export interface Algorithm {
  defaultPopulation(spec: SearchSpec, threads: number): number;
  defaultSteps(spec: SearchSpec, interval: number): number;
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

/** The most that a member's memory may take. */
export function memoryLimit(residues: number): number {
  return 1024 + 24 * residues;
}
