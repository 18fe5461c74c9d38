import type { Algorithm } from './algorithm.js';
import { largestPopulation } from './check-spec.js';
import { confined } from './confined/confined.js';
import { firefly } from './firefly.js';
import type { AlgorithmName, SearchSpec } from './job-spec.js';
import { swarm } from './swarm/swarm.js';

const ALGORITHMS: Record<AlgorithmName, Algorithm> = { swarm, firefly };

/** The spec must have passed `checkSpec`. */
export function algorithmOf(spec: SearchSpec): Algorithm {
  return spec.box ? confined : ALGORITHMS[spec.algorithm as AlgorithmName];
}

/** The algorithm's default population for `threads`, capped by what the chain's length allows. */
export function populationFor(spec: SearchSpec, threads: number): number {
  const largest = largestPopulation(spec.sequence.length);
  return Math.min(largest, algorithmOf(spec).defaultPopulation(spec, threads));
}
