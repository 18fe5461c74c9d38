// summary.csv: a row for each record of a batch.

import { type Cell, toCsv } from './csv.js';
import type { JobResult } from './job-result.js';
import type { ScoreResult } from './result.js';

// prettier-ignore
export const SUMMARY_COLUMNS = [
  'record', 'id', 'description', 'residues', 'energy', 'stopReason', 'seconds', 'intervals',
  'evaluations', 'lattice', 'energyModel', 'seed', 'population', 'folder', 'crmsd', 'drmsd',
  'lowerBound', 'optimal', 'degeneracy', 'converged', 'peakTemperature', 'sequence', 'moves',
] as const;

export const SUMMARY_HEADING = toCsv([SUMMARY_COLUMNS]);

/** `record` counts from 1, and `folder` is empty if the record has no files of its own. */
export function summaryRow(
  result: JobResult | ScoreResult,
  record: number,
  folder: string,
): string {
  const highest =
    'peaks' in result
      ? result.peaks.toSorted((a, b) => b.heatCapacity - a.heatCapacity).at(0)
      : undefined;
  const cells: Partial<Record<(typeof SUMMARY_COLUMNS)[number], Cell>> = {
    ...result,
    record,
    folder,
    residues: result.sequence.length,
    peakTemperature: highest?.temperature,
  };
  return toCsv([SUMMARY_COLUMNS.map((column) => cells[column])]);
}
