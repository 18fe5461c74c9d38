// The density of states, and the curves by temperature. A band spans two standard errors either way.

import type { Quantity } from '../../../science/thermo/curves.js';
import type { Thermodynamics } from '../../../science/thermo/thermodynamics.js';
import { chart, linearScale, logScale, type Place, type Scale } from './axes.js';
import { type Child, html, panel, svg } from './dom.js';

const HEIGHT = 190;
const ERRORS_OF_A_BAND = 2;

const TITLES: Record<Quantity, string> = {
  heatCapacity: 'Heat capacity',
  energy: 'Mean energy',
  groundStateProbability: 'Probability of the ground state',
  radiusOfGyration: 'Radius of gyration',
  endToEnd: 'End-to-end distance',
  entropy: 'Entropy',
  freeEnergy: 'Free energy',
};

type Sample = [across: number, up: number, error: number];

function scaleAround(label: string, values: readonly number[]): Scale {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const padding = 0.06 * (most - least) || 1;
  return linearScale(label, least - padding, most + padding);
}

function bandChart(
  title: string,
  label: string,
  across: Scale,
  samples: readonly Sample[],
  marks: (x: Place, y: Place) => Child[],
): SVGElement {
  const edge = (side: number): number[][] =>
    samples.map(([at, value, error]) => [at, value + side * ERRORS_OF_A_BAND * error]);
  const outline = [...edge(1), ...edge(-1).reverse()];
  return chart(
    title,
    HEIGHT,
    across,
    scaleAround(
      label,
      outline.map(([, value]) => value),
    ),
    (x, y) => {
      const through = (points: readonly number[][]): string =>
        `M${points.map(([at, value]) => `${x(at).toFixed(2)} ${y(value).toFixed(2)}`).join('L')}`;
      return [
        svg('path', { d: `${through(outline)}z`, class: 'band' }),
        svg('path', { d: through(samples), class: 'trace' }),
        ...marks(x, y),
      ];
    },
  );
}

export function densityPanel({ levels, doubts }: Thermodynamics): HTMLElement {
  const title = 'Density of states';
  if (levels.length === 0) {
    return panel(
      'density',
      title,
      html('p', { class: 'empty' }, `Nothing to show: ${doubts.join('; ')}.`),
    );
  }
  const samples = levels.map(({ energy, lnG, error }): Sample => [energy, lnG, error]);
  const dots = (x: Place, y: Place): Child[] =>
    samples.map(([energy, lnG]) =>
      svg('circle', {
        cx: x(energy),
        cy: y(lnG),
        r: levels.length > 60 ? 1.2 : 2.5,
        class: 'level',
      }),
    );
  return panel(
    'density',
    title,
    bandChart(
      title,
      'ln g',
      scaleAround(
        'Energy',
        samples.map(([energy]) => energy),
      ),
      samples,
      dots,
    ),
  );
}

export function curvePanels(
  { curves, peaks }: Thermodynamics,
  quantities = Object.keys(TITLES) as Quantity[],
): HTMLElement[] {
  if (curves.length === 0) return [];
  const temperatures = curves.map(({ temperature }) => temperature);
  const [coldest, hottest] = [temperatures[0], temperatures[temperatures.length - 1]];
  const across =
    hottest > 20 * coldest
      ? logScale('Temperature', coldest, hottest)
      : scaleAround('Temperature', temperatures);
  const shown = peaks.filter(({ temperature }) => temperature >= coldest && temperature <= hottest);
  return quantities.map((name) => {
    const samples = curves.map((point): Sample => [
      point.temperature,
      point[name],
      point[`${name}Error`],
    ]);
    const summits = (x: Place, y: Place): Child[] =>
      shown.map(
        (peak) =>
          name === 'heatCapacity' &&
          svg('circle', {
            cx: x(peak.temperature),
            cy: y(peak.heatCapacity),
            r: 4,
            class: 'found',
          }),
      );
    const label =
      name === 'radiusOfGyration' || name === 'endToEnd'
        ? 'Bonds'
        : name === 'groundStateProbability'
          ? 'Probability'
          : TITLES[name];
    return panel(name, TITLES[name], bandChart(TITLES[name], label, across, samples, summits));
  });
}
