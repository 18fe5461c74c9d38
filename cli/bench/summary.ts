// What the runs of one instance come to.

import type { Benchmark } from '../../shared/plumbing/benchmarks/catalogue.js';
import { PAPER_ROWS } from '../../shared/plumbing/benchmarks/paper.js';
import { toFoldResult } from '../../shared/plumbing/formats/job-result.js';
import { toMillionths } from '../../shared/science/model/energy-model.js';
import type { JobStatus } from '../../shared/science/jobs/job-status.js';

interface Spread {
  least: number;
  mean: number;
  most: number;
}

/** One line of `bench --json`. What does not apply is null. */
export interface InstanceSummary {
  id: string;
  set: string;
  residues: number;
  algorithm: string;
  reference: number | null;
  referenceStatus: string | null;
  runs: number;
  /** Runs that reached the reference energy. */
  hits: number | null;
  bestEnergy: number;
  meanEnergy: number;
  evaluations: Spread;
  /** The geometric mean over the hits. */
  secondsToTarget: number | null;
  /** Equation 19, if any run hit. */
  speedUp: number | null;
  paper: {
    table: number;
    bestEnergy: number;
    meanEnergy: number;
    evaluations: Spread;
    speedUp: number | null;
  } | null;
  /** Of the best fold. */
  moves: string;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

function paperFigures(id: string): InstanceSummary['paper'] {
  const row = PAPER_ROWS[id];
  if (!row) return null;
  const [least, average, most] = row.oval.map((millions) => Math.round(millions * 1e6));
  const evaluations = { least, mean: average, most };
  return {
    table: row.table,
    bestEnergy: row.best,
    meanEnergy: row.mean,
    evaluations,
    speedUp: row.speedUp ?? null,
  };
}

export function summarise(benchmark: Benchmark, runs: readonly JobStatus[]): InstanceSummary {
  const { id, set, reference, status, sequence } = benchmark;
  const results = runs.map(toFoldResult).sort((a, b) => a.energy - b.energy);
  const counts = results.map(({ evaluations }) => evaluations);
  const hitTimes = runs.flatMap(
    ({ trace }) =>
      trace.find(({ energy }) => energy <= toMillionths(reference ?? -Infinity))?.seconds ?? [],
  );
  const rival = PAPER_ROWS[id]?.rival;
  return {
    id,
    set,
    residues: sequence.length,
    algorithm: results[0].algorithm,
    reference: reference ?? null,
    referenceStatus: status || null,
    runs: runs.length,
    hits: reference === undefined ? null : hitTimes.length,
    bestEnergy: results[0].energy,
    meanEnergy: Number(mean(results.map(({ energy }) => energy)).toFixed(6)),
    evaluations: {
      least: Math.min(...counts),
      mean: Math.round(mean(counts)),
      most: Math.max(...counts),
    },
    secondsToTarget: hitTimes.length > 0 ? geometricMean(hitTimes) : null,
    speedUp: rival && hitTimes.length > 0 ? (rival * 1e6) / mean(counts) : null,
    paper: paperFigures(id),
    moves: results[0].moves,
  };
}
