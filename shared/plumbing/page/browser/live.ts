// The script of the coordinator's live page. It polls, so a restart of the coordinator is no event.

import { compactCount, formatSeconds, grouped, plural } from '../../../text.js';
import {
  contactMap,
  histogram,
  lateGainsChart,
  throughputChart,
  traceChart,
} from '../figures/charts.js';
import { type Figure, signed } from '../figures/markup.js';
import { curveChart, densityChart } from '../figures/thermo-charts.js';
import type { AgentView, JobView, LiveView } from '../views.js';
import { type Child, drawn, fill, html, panel, table } from './dom.js';
import { batchTable, jobTable } from './live-tables.js';
import { FoldFigure } from './fold-figure.js';
import { toScene } from '../figures/scene.js';
import { effortFigures, type KeyFigure, heading, keyFigures, proofFigures } from './summary.js';

const POLL_MS = 700;
const TIMEOUT_MS = 5000;
/** Ten minutes of polls. */
const THROUGHPUT_SAMPLES = 850;

const banner = html('p', { class: 'banner', role: 'status' });
const title = html('div');
const figures = html('dl', { class: 'figures' });
const figure = new FoldFigure(true);
const side = html('div', { class: 'side' });
const [agents, throughput, batches, jobs] = [html('div'), html('div'), html('div'), html('div')];
const rates: [seconds: number, rate: number][] = [];
const columns = html(
  'div',
  { class: 'columns', hidden: '' },
  panel('fold', 'The lowest fold so far', figure.element),
  side,
);
let drawnFold = '';

function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

function clusterFigures(all: readonly AgentView[]): KeyFigure[] {
  const sum = (of: (agent: AgentView) => number): number =>
    all.reduce((total, agent) => total + of(agent), 0);
  const threads = sum((agent) => agent.threads);
  return [
    ['Evaluations per second', compactCount(sum((agent) => agent.evaluationsPerSecond))],
    [
      'Time spent waiting',
      percent(sum((agent) => agent.threads * agent.idleFraction) / (threads || 1)),
    ],
  ];
}

function chartPanel(name: string, chart: Figure | undefined): Child {
  return chart && panel(name, chart.title, drawn(chart));
}

function chartsOf({ result, trace, protein }: JobView, { energies }: LiveView): Child[] {
  if ('levels' in result) {
    const charts = [
      chartPanel('density', densityChart(result)),
      chartPanel('heatCapacity', curveChart(result, 'heatCapacity')),
    ];
    return [
      ...charts,
      !result.converged &&
        panel(
          'doubts',
          'Not converged yet',
          html('p', { class: 'note' }, result.doubts.join('; ')),
        ),
    ];
  }
  if (!('algorithm' in result)) {
    return [chartPanel('map', contactMap(toScene(protein, result.moves)))];
  }
  return [
    chartPanel('energy', lateGainsChart(trace) ?? traceChart(trace)),
    energies.length > 0 && chartPanel('spread', histogram('Energy', 'Members', energies)),
  ];
}

function showThroughput(all: readonly AgentView[]): void {
  const now = performance.now() / 1000;
  rates.push([now, all.reduce((sum, agent) => sum + agent.evaluationsPerSecond, 0)]);
  rates.splice(0, rates.length - THROUGHPUT_SAMPLES);
  fill(
    throughput,
    chartPanel('throughput', throughputChart(rates.map(([at, rate]) => [at - now, rate]))),
  );
}

function showJob(job: JobView, view: LiveView): void {
  const { result, protein } = job;
  fill(title, ...heading(result));
  const pace = job.state === 'running' ? clusterFigures(view.agents) : [];
  const left = view.jobs.find(({ jobId }) => jobId === job.jobId)?.secondsLeft;
  if (left !== undefined) pace.unshift(['Time left', formatSeconds(left)]);
  const energy = job.hasAdvanced ? signed(result.energy) : '–';
  fill(
    figures,
    ...keyFigures([['Energy', energy], ...proofFigures(result), ...effortFigures(result), ...pace]),
  );
  fill(side, ...chartsOf(job, view));
  if (drawnFold !== job.jobId + result.moves) figure.show(toScene(protein, result.moves));
  drawnFold = job.jobId + result.moves;
}

function workOf({ members, leasedThreads }: AgentView): string {
  const slices = members > 0 || leasedThreads === 0 ? [plural(members, 'member')] : [];
  return [
    ...slices,
    ...(leasedThreads > 0 ? [`jobs on ${plural(leasedThreads, 'thread')}`] : []),
  ].join(', ');
}

function agentTable(all: readonly AgentView[]): HTMLElement {
  if (all.length === 0) return html('p', { class: 'empty' }, 'No agent is connected.');
  const rows = all.map((agent) => [
    html('span', { title: agent.id }, agent.name),
    html('span', { class: 'state', 'data-state': agent.condition }, agent.condition),
    String(agent.threads),
    workOf(agent),
    `${compactCount(agent.evaluationsPerSecond)}/s`,
    percent(agent.idleFraction),
  ]);
  return table(['Agent', 'State', 'Threads', 'Work', 'Evaluations', 'Waiting'], rows);
}

function show(view: LiveView): void {
  fill(banner, view.job?.note);
  columns.hidden = !view.job;
  if (view.job) showJob(view.job, view);
  else fill(title, html('h1', {}, 'No jobs yet'));
  fill(agents, agentTable(view.agents));
  showThroughput(view.agents);
  fill(batches, view.batches.length > 0 && panel('batches', 'Batches', batchTable(view)));
  const unlisted = view.jobCount - view.jobs.length;
  const more =
    unlisted > 0 &&
    html(
      'p',
      { class: 'note' },
      `${grouped(view.unfinished)} unfinished in all; "firefold jobs" lists ${grouped(unlisted)} more.`,
    );
  fill(jobs, jobTable(view), more);
}

async function fetchSnapshot(): Promise<LiveView | undefined> {
  // Built on the origin, since fetch refuses a page's address that holds a password.
  const url = new URL(
    `snapshot?job=${encodeURIComponent(location.hash.slice(1))}`,
    location.origin + location.pathname,
  );
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    return response.ok ? ((await response.json()) as LiveView) : undefined;
  } catch {
    return undefined;
  }
}

async function poll(): Promise<void> {
  const view = await fetchSnapshot();
  setTimeout(() => void poll(), POLL_MS);
  if (view) show(view);
  else fill(banner, 'The coordinator does not answer. Reconnecting…');
}

fill(
  document.querySelector('main') ?? document.body,
  banner,
  html(
    'header',
    {},
    html(
      'div',
      {},
      html('p', { class: 'brand' }, html('a', { href: '#' }, 'Firefold coordinator')),
      title,
    ),
    figures,
  ),
  columns,
  html('div', { class: 'columns' }, panel('agents', 'Agents', agents), throughput),
  batches,
  panel('jobs', 'Jobs', jobs),
);
void poll();
