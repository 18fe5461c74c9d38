// The script of the coordinator's live page. It polls, so a restart of the coordinator is no event.

import { compactCount, formatSeconds, grouped, plural } from '../../../text.js';
import type { AgentView, JobView, LiveView } from '../views.js';
import { contactMap, energyHistogram, traceChart } from './charts.js';
import { fill, html, panel, signed, table } from './dom.js';
import { FoldFigure } from './fold-figure.js';
import { toScene } from '../figures/scene.js';
import { effortFigures, type Figure, heading, keyFigures, proofFigures } from './summary.js';
import { curvePanels, densityPanel } from './thermo-charts.js';

const POLL_MS = 700;
const TIMEOUT_MS = 5000;

const banner = html('p', { class: 'banner', role: 'status' });
const title = html('div');
const figures = html('dl', { class: 'figures' });
const figure = new FoldFigure(true);
const [side, agents, jobs] = [html('div', { class: 'side' }), html('div'), html('div')];
const columns = html(
  'div',
  { class: 'columns', hidden: '' },
  panel('fold', 'Sbest', figure.element),
  side,
);
let drawnFold = '';

function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

function clusterFigures(all: readonly AgentView[]): Figure[] {
  const sum = (of: (agent: AgentView) => number): number =>
    all.reduce((total, agent) => total + of(agent), 0);
  const threads = sum((agent) => agent.threads);
  return [
    ['Cluster, per second', compactCount(sum((agent) => agent.evaluationsPerSecond))],
    [
      'Lost at barrier',
      percent(sum((agent) => agent.threads * agent.idleFraction) / (threads || 1)),
    ],
  ];
}

function chartsOf({ result, trace, protein }: JobView, { energies }: LiveView): HTMLElement[] {
  if ('levels' in result) return [densityPanel(result), ...curvePanels(result, ['heatCapacity'])];
  if (!('algorithm' in result)) {
    return [panel('map', 'Contact map', contactMap(toScene(protein, result.moves)))];
  }
  return [
    panel('energy', 'Energy against time', traceChart(trace)),
    panel('spread', "The population's energies", energyHistogram(energies, result.energy)),
  ];
}

function showJob(job: JobView, view: LiveView): void {
  const { result, protein } = job;
  fill(title, ...heading(result));
  const pace = job.state === 'running' ? clusterFigures(view.agents) : [];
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

function jobTable({ jobs: lines, job: shown }: LiveView): HTMLElement {
  if (lines.length === 0) return html('p', { class: 'empty' }, 'No job has been submitted.');
  const rows = lines.map((job) => [
    html(
      'a',
      { href: `#${job.jobId}`, 'aria-current': String(job.jobId === shown?.jobId) },
      job.name,
    ),
    html('span', { class: 'state', 'data-state': job.state }, job.state),
    job.jobId,
    String(job.residues),
    job.energy === undefined ? '–' : signed(job.energy),
    formatSeconds(job.seconds),
  ]);
  return table(['Job', 'State', 'Id', 'Residues', 'Energy', 'Time'], rows);
}

function show(view: LiveView): void {
  fill(banner, view.job?.note);
  columns.hidden = !view.job;
  if (view.job) showJob(view.job, view);
  else fill(title, html('h1', {}, 'No jobs yet'));
  fill(agents, agentTable(view.agents));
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
  panel('agents', 'Agents', agents),
  panel('jobs', 'Jobs', jobs),
);
void poll();
