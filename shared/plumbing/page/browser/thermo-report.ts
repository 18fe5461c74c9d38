// What a report shows of how a chain melts.

import type { ProteinSpec } from '../../../science/model/protein.js';
import {
  type Peak,
  reachOf,
  type Thermodynamics,
  type TypicalFold,
} from '../../../science/thermo/thermodynamics.js';
import { signed } from '../figures/markup.js';
import { html, panel } from './dom.js';
import { FoldFigure } from './fold-figure.js';
import { toScene } from '../figures/scene.js';
import { CHARTED_QUANTITIES, curveChart, densityChart } from '../figures/thermo-charts.js';
import { figurePanel } from './saving.js';

function peakPanel(
  protein: ProteinSpec,
  { temperature, temperatureError, below, above }: Peak,
): HTMLElement {
  const side = (name: string, { moves, energy, temperature: own }: TypicalFold): HTMLElement => {
    const figure = new FoldFigure(false);
    figure.show(toScene(protein, moves));
    return html(
      'div',
      {},
      html('p', { class: 'note' }, `${name}, at T = ${own}: energy ${signed(energy)}`),
      figure.element,
    );
  };
  const error = temperatureError > 0 ? ` ± ${temperatureError.toPrecision(1)}` : '';
  return panel(
    'peak',
    `Typical folds around the peak at T = ${temperature.toPrecision(3)}${error}`,
    html('div', { class: 'pair' }, side('Colder', below), side('Hotter', above)),
  );
}

export function thermoSections(protein: ProteinSpec, result: Thermodynamics): HTMLElement[] {
  const binning = result.binWidth ? ` Energies are in bins of ${result.binWidth}.` : '';
  const errors = result.levels.some(({ count }) => count)
    ? 'Every conformation was counted.'
    : 'Bands span two standard errors either way.';
  return [
    html(
      'p',
      { class: 'banner', role: 'status' },
      !result.converged &&
        `Not converged: ${result.doubts.join('; ')}. The curves ${reachOf(result)}, and the charts leave out the rest.`,
    ),
    html(
      'div',
      { class: 'curves' },
      figurePanel('density', densityChart(result)),
      ...CHARTED_QUANTITIES.map((name) => figurePanel(name, curveChart(result, name))),
    ),
    html('p', { class: 'note' }, errors + binning),
    ...result.peaks.map((peak) => peakPanel(protein, peak)),
  ];
}
