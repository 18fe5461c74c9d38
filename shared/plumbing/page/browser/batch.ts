// The script of a batch's index.html. Only one page of the rows is in the document at a time.

import { compactCount, formatSeconds, grouped, plural } from '../../../text.js';
import { fromCsvLine } from '../../formats/csv.js';
import { SUMMARY_COLUMNS } from '../../formats/summary.js';
import type { BatchView } from '../views.js';
import { histogram, scatterChart } from '../figures/charts.js';
import { signed } from '../figures/markup.js';
import { type Child, fill, html, panel } from './dom.js';
import { figurePanel } from './saving.js';

const PAGE_ROWS = 1000;

type Field = (typeof SUMMARY_COLUMNS)[number];
type Row = Record<Field, string>;

interface Column {
  field: Field;
  title: string;
  /** For a column of numbers. */
  format?: (value: number) => string;
}

const { lines, hasReports, files } = JSON.parse(
  document.getElementById('data')?.textContent ?? '',
) as BatchView;
const rows = lines.map(
  (line) =>
    Object.fromEntries(fromCsvLine(line).map((cell, at) => [SUMMARY_COLUMNS[at], cell])) as Row,
);

const ALL_COLUMNS: Column[] = [
  { field: 'record', title: 'Record', format: String },
  { field: 'id', title: 'Name' },
  { field: 'residues', title: 'Residues', format: String },
  { field: 'energy', title: 'Energy', format: signed },
  { field: 'lowerBound', title: 'Lower bound', format: signed },
  { field: 'degeneracy', title: 'Optimal folds', format: String },
  { field: 'peakTemperature', title: 'Highest peak at', format: (value) => value.toPrecision(3) },
  { field: 'converged', title: 'Converged' },
  { field: 'crmsd', title: 'cRMSD, Å', format: (value) => value.toFixed(2) },
  { field: 'stopReason', title: 'Stopped by' },
  { field: 'seconds', title: 'Time', format: formatSeconds },
  { field: 'evaluations', title: 'Evaluations', format: compactCount },
  { field: 'sequence', title: 'Sequence' },
  { field: 'description', title: 'Description' },
];
const COLUMNS = ALL_COLUMNS.filter(
  ({ field }) => field === 'record' || rows.some((row) => row[field]),
);

let sorting = { column: COLUMNS[0], sense: 1 };
let first = 0;

const body = html('tbody');
const place = html('span', { role: 'status' });
const filter = html('input', {
  type: 'search',
  placeholder: 'Name or sequence',
  'aria-label': 'Filter',
});
const [earlier, later] = ['Previous', 'Next'].map((label) =>
  html('button', { type: 'button' }, label),
);
const headings = COLUMNS.map(({ title, format }) =>
  html('th', { class: format ? 'number' : 'text' }, html('button', { type: 'button' }, title)),
);

function cellOf(row: Row, { field, format }: Column): Child {
  if (format) return row[field] ? format(Number(row[field])) : '–';
  const isLinked = field === 'id' && hasReports && row.folder;
  return isLinked
    ? html('a', { href: `${encodeURIComponent(row.folder)}/report.html` }, row.id)
    : row[field];
}

function show(): void {
  const wanted = filter.value.toLowerCase();
  const matching = rows.filter(({ id, description, sequence }) =>
    `${id} ${description} ${sequence}`.toLowerCase().includes(wanted),
  );
  const page = matching.slice(first, first + PAGE_ROWS);
  const cellsOf = (row: Row): HTMLElement[] =>
    COLUMNS.map((column) =>
      html(
        'td',
        {
          class: column.format ? 'number' : `text ${column.field}-cell`,
          'data-label': column.title,
        },
        cellOf(row, column),
      ),
    );
  fill(body, ...page.map((row) => html('tr', {}, ...cellsOf(row))));
  const range = `${grouped(first + 1)} to ${grouped(first + page.length)} of ${grouped(matching.length)}`;
  fill(place, page.length > 0 ? range : 'No record matches.');
  earlier.disabled = first === 0;
  later.disabled = first + PAGE_ROWS >= matching.length;
  earlier.hidden = later.hidden = matching.length <= PAGE_ROWS;
  headings.forEach((heading, at) => {
    const order = sorting.sense > 0 ? 'ascending' : 'descending';
    heading.setAttribute('aria-sort', COLUMNS[at] === sorting.column ? order : 'none');
  });
}

function showFrom(row: number): void {
  first = row;
  show();
}

function sortBy(column: Column): void {
  const sense = column === sorting.column ? -sorting.sense : 1;
  const { field, format } = column;
  const { compare } = new Intl.Collator('en', { numeric: true });
  rows.sort(
    (a, b) => sense * (format ? Number(a[field]) - Number(b[field]) : compare(a[field], b[field])),
  );
  sorting = { column, sense };
  showFrom(0);
}

headings.forEach((heading, at) => heading.addEventListener('click', () => sortBy(COLUMNS[at])));
filter.addEventListener('input', () => showFrom(0));
earlier.addEventListener('click', () => showFrom(first - PAGE_ROWS));
later.addEventListener('click', () => showFrom(first + PAGE_ROWS));

/** The energies, and the energy against the length where lengths differ, or else against the record. */
function charts(): Child[] {
  if (rows.length === 0) return [];
  const energies = rows.map(({ energy }) => Number(energy));
  const field = rows.some(({ residues }) => residues !== rows[0].residues) ? 'residues' : 'record';
  const points = rows.map((row, at): [number, number] => [Number(row[field]), energies[at]]);
  return [
    figurePanel('energies', histogram('Energy', 'Records', energies)),
    figurePanel(
      'scatter',
      scatterChart([field === 'record' ? 'Record' : 'Length', 'Energy'], points),
    ),
  ];
}

const models = new Set(
  rows.map(({ lattice, energyModel }) => `${lattice} lattice · ${energyModel} energy`),
);
fill(
  document.querySelector('main') ?? document.body,
  html(
    'header',
    {},
    html(
      'div',
      {},
      html('p', { class: 'brand' }, 'Firefold batch'),
      html('h1', {}, plural(rows.length, 'record')),
      html('p', { class: 'model' }, [...models].join('; ')),
    ),
  ),
  html('div', { class: 'curves' }, ...charts()),
  panel(
    'records',
    'Results',
    html(
      'div',
      { class: 'pager' },
      filter,
      place,
      earlier,
      later,
      ...files.map((name) => html('a', { href: name }, name)),
    ),
    html(
      'div',
      { class: 'scroller' },
      html('table', {}, html('thead', {}, html('tr', {}, ...headings)), body),
    ),
  ),
);
show();
