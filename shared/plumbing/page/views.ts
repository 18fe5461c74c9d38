// The data that the pages are given.

import { type JobResult, toJobResult } from '../formats/job-result.js';
import type { ScoreResult } from '../formats/result.js';
import type { DesignResult, StabilityResult } from '../formats/stability-result.js';
import { fromMillionths } from '../../science/model/energy-model.js';
import { type ProteinSpec, proteinSpecOf } from '../../science/model/protein.js';
import type { TracePoint } from '../../science/search/progress.js';
import type { JobStatus } from '../../science/jobs/job-status.js';

export type AnyResult = ScoreResult | JobResult | StabilityResult | DesignResult;

export interface FoldView {
  protein: ProteinSpec;
  result: AnyResult;
  /** With energies as users see them, and a last point for the latest barrier. */
  trace: TracePoint[];
  /** As `packNative` gives it. */
  native?: number[];
}

export interface JobView extends FoldView {
  result: JobResult;
  /** Whether any work has come back, or else the fold is only the starting one. */
  hasAdvanced: boolean;
  jobId: string;
  state: string;
  note: string;
}

export interface BatchView {
  /** Lines of summary.csv, without the moves, and with only the start of a long sequence. */
  lines: string[];
  hasReports: boolean;
  /** The tables that lie beside the page. */
  files: string[];
}

export interface AgentView {
  id: string;
  name: string;
  threads: number;
  condition: string;
  members: number;
  /** Threads that have whole jobs, or units of them, to themselves. */
  leasedThreads: number;
  evaluationsPerSecond: number;
  /** The part of its threads' time that they spend waiting, as at a barrier. */
  idleFraction: number;
}

export interface JobLine {
  jobId: string;
  name: string;
  residues: number;
  /** The command that made it. */
  kind: string;
  state: string;
  /** Empty until it has ended. */
  stopReason: JobStatus['stopReason'];
  energy?: number;
  seconds: number;
  /** Only while it runs towards an end that can be foreseen. */
  secondsLeft?: number;
}

/** A submission of several jobs, of which some are unfinished. */
export interface BatchLine {
  batchId: string;
  jobs: number;
  ended: number;
}

export interface LiveView {
  jobCount: number;
  unfinished: number;
  jobs: JobLine[];
  batches: BatchLine[];
  job?: JobView;
  /** Of the shown job's members. */
  energies: number[];
  agents: AgentView[];
}

export function toJobView(status: JobStatus): JobView {
  const { jobId, spec, state, note, intervals, evaluations, seconds, best } = status;
  const latest = { intervals, evaluations, seconds, energy: best[0].energy };
  const isLatestTraced = intervals === (status.trace.at(-1)?.intervals ?? intervals);
  const trace = [...status.trace, ...(isLatestTraced ? [] : [latest])].map((point) => ({
    ...point,
    energy: fromMillionths(point.energy),
  }));
  return {
    jobId,
    state,
    note,
    protein: proteinSpecOf(spec),
    result: toJobResult(status),
    hasAdvanced: intervals > 0,
    trace,
    native: spec.native,
  };
}
