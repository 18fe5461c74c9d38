// Summaries as tables in the shape of the paper's.

import { toCsv } from '../../shared/plumbing/formats/csv.js';
import { markdownTable, textTable } from '../terminal/table.js';
import type { InstanceSummary } from './summary.js';

interface Column {
  heading: string;
  /** The heading in CSV, where evaluations are not in millions. */
  key: string;
  value(row: InstanceSummary): string | number | null | undefined;
  show?(value: number, row: InstanceSummary): string;
}

const millions = (count: number): string => (count / 1e6).toFixed(2);
const fixed =
  (digits: number) =>
  (value: number): string =>
    value.toFixed(digits);

// prettier-ignore
const COLUMNS: Column[] = [
  { heading: 'Instance', key: 'id', value: (row) => row.id },
  { heading: 'Reference', key: 'reference', value: (row) => row.reference },
  { heading: 'Best', key: 'best_energy', value: (row) => row.bestEnergy },
  { heading: 'Mean', key: 'mean_energy', value: (row) => row.meanEnergy, show: fixed(2) },
  { heading: 'Hits', key: 'hits', value: (row) => row.hits, show: (hits, row) => `${hits}/${row.runs}` },
  { heading: 'Least', key: 'least_evaluations', value: (row) => row.evaluations.least, show: millions },
  { heading: 'Oval', key: 'mean_evaluations', value: (row) => row.evaluations.mean, show: millions },
  { heading: 'Most', key: 'most_evaluations', value: (row) => row.evaluations.most, show: millions },
  { heading: 'Seconds', key: 'seconds_to_target', value: (row) => row.secondsToTarget, show: fixed(3) },
  { heading: 'Speed-up', key: 'speed_up', value: (row) => row.speedUp, show: fixed(1) },
  { heading: 'Paper: best', key: 'paper_best_energy', value: (row) => row.paper?.bestEnergy },
  { heading: 'mean', key: 'paper_mean_energy', value: (row) => row.paper?.meanEnergy },
  { heading: 'least', key: 'paper_least_evaluations', value: (row) => row.paper?.evaluations.least, show: millions },
  { heading: 'Oval', key: 'paper_mean_evaluations', value: (row) => row.paper?.evaluations.mean, show: millions },
  { heading: 'most', key: 'paper_most_evaluations', value: (row) => row.paper?.evaluations.most, show: millions },
  { heading: 'speed-up', key: 'paper_speed_up', value: (row) => row.paper?.speedUp },
];

export const TABLE_KEY =
  'Least, Oval (the mean) and Most are evaluations a run, in millions. Seconds is the time to the\n' +
  'reference, as a geometric mean over the hits. Speed-up is equation 19 of Maher et al. 2014.\n';

function cellOf(column: Column, row: InstanceSummary): string {
  const value = column.value(row) ?? '–';
  return typeof value === 'number' && column.show ? column.show(value, row) : String(value);
}

export function renderTable(
  title: string,
  rows: readonly InstanceSummary[],
  format: 'text' | 'markdown',
): string {
  const columns = COLUMNS.filter((column) => rows.some((row) => cellOf(column, row) !== '–'));
  const cells = [
    columns.map(({ heading }) => heading),
    ...rows.map((row) => columns.map((c) => cellOf(c, row))),
  ];
  return format === 'text'
    ? `${title}\n${textTable(cells)}\n`
    : `### ${title}\n\n${markdownTable(cells)}\n`;
}

export const CSV_HEADER = toCsv([
  [...COLUMNS.map(({ key }) => key), 'runs', 'set', 'algorithm', 'moves'],
]);

export function renderCsvRow(row: InstanceSummary): string {
  const values = COLUMNS.map((column) => column.value(row) ?? undefined);
  return toCsv([[...values, row.runs, row.set, row.algorithm, row.moves]]);
}
