// summary.csv: a row for each record of a batch.

import { toCsv } from './csv.js';
import type { FoldResult } from './result.js';

// prettier-ignore
export const SUMMARY_COLUMNS = [
  'record', 'id', 'description', 'residues', 'energy', 'stopReason', 'seconds', 'intervals',
  'evaluations', 'lattice', 'energyModel', 'seed', 'population', 'folder', 'crmsd', 'drmsd', 'sequence', 'moves',
] as const;

export const SUMMARY_HEADING = toCsv([SUMMARY_COLUMNS]);

/** `record` counts from 1, and `folder` is empty if the record has no files of its own. */
export function summaryRow(result: FoldResult, record: number, folder: string): string {
  const cells = { ...result, record, folder, residues: result.sequence.length };
  return toCsv([SUMMARY_COLUMNS.map((column) => cells[column])]);
}
