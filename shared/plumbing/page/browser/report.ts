// The script of report.html.

import { fromMoves } from '../../../science/model/conformation.js';
import { distancesOf } from '../../../science/structure/compare.js';
import { unpackNative } from '../../../science/structure/native.js';
import { plural } from '../../../text.js';
import type { JobResult } from '../../formats/job-result.js';
import { describeGains, describeProof, describeStop } from '../../formats/outlook.js';
import type { FoldView } from '../views.js';
import { contactMap, lateGainsChart, traceChart } from '../figures/charts.js';
import { signed } from '../figures/markup.js';
import { type Child, fill, html, panel } from './dom.js';
import { FoldFigure } from './fold-figure.js';
import { nearPairs, REAL_CONTACT, type Scene, toScene } from '../figures/scene.js';
import { figurePanel } from './saving.js';
import { stabilityFigures, stabilitySections } from './stability-report.js';
import { effortFigures, heading, keyFigures, proofFigures, sequenceStrip } from './summary.js';
import { thermoSections } from './thermo-report.js';

const {
  protein,
  result,
  trace,
  native: packed,
} = JSON.parse(document.getElementById('data')?.textContent ?? '') as FoldView;
const native = unpackNative(packed, protein.sequence.length);
const run = 'folds' in result ? result : undefined;
const replay = 'replay' in result ? result.replay : undefined;
const gains = run && 'algorithm' in run && describeGains(run, trace);
const gainsNote =
  gains && html('p', { class: 'note' }, `${gains[0].toUpperCase()}${gains.slice(1)}.`);
const lateGains = lateGainsChart(trace);
const folds = run?.folds ?? [result];

const figures = html('dl', { class: 'figures' });
const figure = new FoldFigure(false);
const map = html('div');
const moves = html('code');
const chooser = html(
  'select',
  { 'aria-label': 'Which fold to show' },
  ...folds.map(({ energy }, rank) =>
    html('option', {}, `Fold ${rank + 1} of ${folds.length}: energy ${signed(energy)}`),
  ),
);

function comparisonOf(scene: Scene): Child {
  if (!scene.real) return undefined;
  const own = new Set(nearPairs(scene, scene.points).map(String));
  const real = nearPairs(scene, scene.real);
  const shared = real.filter((pair) => own.has(String(pair))).length;
  return html(
    'p',
    { class: 'note' },
    `Pairs of residues within ${REAL_CONTACT.angstroms} Å: the fold's above the diagonal, with its contacts in colour, and the real ones below. The fold has ${shared} of the ${real.length} real pairs, and ${own.size - shared} others.`,
  );
}

function show(rank: number): void {
  const fold = folds[rank];
  const scene = toScene(protein, fold.moves, native);
  const distances =
    native && distancesOf(scene.lattice, fromMoves(scene.lattice, fold.moves), native);
  const own = keyFigures([
    ['Energy', signed(fold.energy)],
    ['Contacts', String(scene.contacts.length)],
  ]);
  const nearness = distances
    ? keyFigures([
        ['cRMSD', `${distances.crmsd.toFixed(2)} Å`],
        ['dRMSD', `${distances.drmsd.toFixed(2)} Å`],
      ])
    : [];
  fill(
    figures,
    ...own,
    ...nearness,
    ...keyFigures('gap' in result ? stabilityFigures(result) : []),
    ...keyFigures(run ? [...proofFigures(run), ...effortFigures(run)] : []),
  );
  fill(map, figurePanel('map', contactMap(scene), comparisonOf(scene)));
  fill(moves, fold.moves);
  figure.show(scene);
}

function methodOf(job: JobResult): string {
  const search =
    'seed' in job
      ? [
          `${plural(job.population ?? 0, 'member')}, seed ${job.seed}, ${plural(job.intervals ?? 0, 'interval')}`,
        ]
      : [];
  return [
    ...search.map((text) => ('algorithm' in job ? `${job.algorithm}, ${text}.` : `${text}.`)),
    `Stopped: ${describeStop(job)}.`,
    ...('proof' in job
      ? [`The lower bound of ${signed(job.lowerBound)} rests on ${describeProof(job)}.`]
      : []),
  ].join(' ');
}

fill(
  document.querySelector('main') ?? document.body,
  html(
    'header',
    {},
    html('div', {}, html('p', { class: 'brand' }, 'Firefold report'), ...heading(result)),
    figures,
  ),
  ...('gap' in result ? stabilitySections(result) : []),
  ...('levels' in result ? thermoSections(protein, result) : []),
  html(
    'div',
    { class: 'columns' },
    panel(
      'fold',
      'levels' in result ? 'The lowest fold' : 'Fold',
      folds.length > 1 && chooser,
      figure.element,
    ),
    html(
      'div',
      { class: 'side' },
      ...(run && 'algorithm' in run
        ? [
            figurePanel('energy', traceChart(trace), !lateGains && gainsNote),
            figurePanel('late-gains', lateGains, gainsNote),
          ]
        : []),
      map,
    ),
  ),
  panel('residues', 'Sequence', sequenceStrip(toScene(protein, result.moves))),
  panel('moves', 'Moves', moves),
  replay &&
    panel(
      'replay',
      'Replay',
      html('code', {}, ...replay.split(/(?<= )(?=--)/).map((part) => html('span', {}, part))),
      run && html('p', { class: 'note' }, methodOf(run)),
    ),
);
chooser.addEventListener('change', () => show(chooser.selectedIndex));
show(0);
