// What a job of each kind comes to.

import { immediateBound } from '../../science/exact/bounds.js';
import type { Findings } from '../../science/jobs/findings.js';
import type { JobStatus } from '../../science/jobs/job-status.js';
import { type KindId, kindIdOf } from '../../science/jobs/kinds.js';
import { latticeNamed } from '../../science/lattices/lattices.js';
import { toCoordinates, toMoves } from '../../science/model/conformation.js';
import { fromMillionths } from '../../science/model/energy-model.js';
import { toProtein } from '../../science/model/protein.js';
import type { AlgorithmName } from '../../science/search/job-spec.js';
import { lastImprovedOf, type StopReason } from '../../science/search/progress.js';
import { nothingYet, type Thermodynamics } from '../../science/thermo/thermodynamics.js';
import { replayCommand } from './replay.js';
import { type ScoreResult, shownImage, toScoreResult } from './result.js';

export interface RunResult extends ScoreResult {
  evaluations: number;
  seconds: number;
  stopReason: StopReason | 'interrupted';
  /** Only if the search failed: why. The fold is then the best that it had found. */
  failure?: string;
  /** The best distinct folds, lowest first; as many as `top` asked for, if so many were met. */
  folds: Pick<ScoreResult, 'energy' | 'moves' | 'coordinates'>[];
  /** A command that gives this result again. */
  replay: string;
}

interface Bounded {
  /** No fold is lower. */
  lowerBound: number;
  /** The energy equals the bound. */
  optimal: boolean;
  /** What the bound rests on. */
  proof: string;
}

export interface FoldResult extends RunResult, Bounded {
  algorithm: AlgorithmName;
  seed: number;
  /** In the last interval. */
  population: number;
  intervals: number;
  /** The seconds of search at which the best fold was found. */
  lastImproved: number;
}

export interface ExactResult extends RunResult, Bounded {
  /** Only if they were all counted: the optimal folds, rotations and reflections counted once. */
  degeneracy?: string;
}

/** Its fold is the lowest that it met. The last three are absent if it enumerated. */
export interface ThermoResult extends RunResult, Thermodynamics {
  seed?: number;
  population?: number;
  intervals?: number;
}

export type JobResult = FoldResult | ExactResult | ThermoResult;

export function findingsOf({ findings }: JobStatus): Findings {
  return findings ? (JSON.parse(findings) as Findings) : {};
}

/** An older coordinator tells only the spec's, which then never changes. */
export function populationOf({ population, spec }: JobStatus): number {
  return population || spec.population;
}

/** A job that has not ended counts as interrupted. */
function runFields(status: JobStatus): Omit<RunResult, keyof ScoreResult> {
  const { spec, best, evaluations } = status;
  return {
    evaluations,
    seconds: Number(status.seconds.toFixed(6)),
    stopReason: status.stopReason || 'interrupted',
    ...(status.stopReason === 'failed' ? { failure: status.note } : {}),
    folds: best.map((fold) => {
      const [lattice, conformation] = [latticeNamed(spec.lattice), shownImage(spec, fold)];
      return {
        energy: fromMillionths(fold.energy),
        moves: toMoves(lattice, conformation),
        coordinates: toCoordinates(lattice, conformation),
      };
    }),
    replay: replayCommand(status),
  };
}

function boundFields({ spec, best }: JobStatus, findings: Findings): Bounded {
  const { energy } = best[0];
  const bound =
    findings.bound && findings.bound.energy <= energy
      ? findings.bound
      : immediateBound(toProtein(spec), energy);
  return {
    lowerBound: fromMillionths(bound.energy),
    optimal: bound.energy === best[0].energy,
    proof: bound.basis,
  };
}

export function toFoldResult(status: JobStatus): FoldResult {
  const { spec, best, intervals } = status;
  return {
    ...toScoreResult(spec, best[0]),
    ...boundFields(status, findingsOf(status)),
    algorithm: spec.algorithm as AlgorithmName,
    seed: spec.seed,
    population: populationOf(status),
    intervals,
    lastImproved: Number(lastImprovedOf(status).toFixed(6)),
    ...runFields(status),
  };
}

export function toExactResult(status: JobStatus): ExactResult {
  const findings = findingsOf(status);
  return {
    ...toScoreResult(status.spec, status.best[0]),
    ...boundFields(status, findings),
    ...(findings.degeneracy ? { degeneracy: findings.degeneracy } : {}),
    ...runFields(status),
  };
}

function thermoResultWith(status: JobStatus, sampling: Partial<ThermoResult>): ThermoResult {
  return {
    ...toScoreResult(status.spec, status.best[0]),
    ...sampling,
    ...runFields(status),
    ...(findingsOf(status).thermo ?? nothingYet('it has not started')),
  };
}

const RESULTS = {
  fold: toFoldResult,
  exact: toExactResult,
  thermo: (status) =>
    thermoResultWith(status, {
      seed: status.spec.seed,
      population: populationOf(status),
      intervals: status.intervals,
    }),
  enumeration: (status) => thermoResultWith(status, {}),
} satisfies Record<KindId, (status: JobStatus) => JobResult>;

export function toJobResult(status: JobStatus): JobResult {
  return RESULTS[kindIdOf(status.spec)](status);
}

/** For a job of that command, whether it samples or enumerates. */
export function toThermoResult(status: JobStatus): ThermoResult {
  return toJobResult(status) as ThermoResult;
}
