// The density of states, and the curves by temperature. A band spans two standard errors either way.
// What cannot be believed yet is left out.

import type { Quantity } from '../../../science/thermo/curves.js';
import type { Thermodynamics } from '../../../science/thermo/thermodynamics.js';
import {
  chart,
  logScale,
  MARKS,
  type Place,
  type Scale,
  scaleAround,
  TOP_OF_A_CHART,
} from './axes.js';
import { type Figure, type Part, SOFT_INK, svg } from './markup.js';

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

const AXIS_LABELS: Partial<Record<Quantity, string>> = {
  radiusOfGyration: 'Bonds',
  endToEnd: 'Bonds',
  groundStateProbability: 'Probability',
};

type Sample = [across: number, up: number, error: number];

function bandChart(
  title: string,
  label: string,
  across: Scale,
  samples: readonly Sample[],
  marks: (x: Place, y: Place) => Part[],
): Figure {
  const edge = (side: number): number[][] =>
    samples.map(([at, value, error]) => [at, value + side * ERRORS_OF_A_BAND * error]);
  const outline = [...edge(1), ...edge(-1).reverse()];
  return chart(
    title,
    HEIGHT,
    across,
    scaleAround(
      label,
      label === AXIS_LABELS.groundStateProbability ? [0, 1] : outline.map(([, value]) => value),
    ),
    (x, y) => {
      const through = (points: readonly number[][]): string =>
        `M${points.map(([at, value]) => `${x(at).toFixed(2)} ${y(value).toFixed(2)}`).join('L')}`;
      return [
        svg('path', { d: `${through(outline)}z`, class: 'band', opacity: 0.55, ...MARKS.area }),
        svg('path', { d: through(samples), ...MARKS.line }),
        ...marks(x, y),
      ];
    },
  );
}

const isReliable = ({ reliable }: { reliable?: false }): boolean => reliable !== false;

export function densityChart({ levels }: Thermodynamics): Figure | undefined {
  const shown = levels.filter((level) => isReliable(level) && !level.andAbove);
  if (shown.length === 0) return undefined;
  const samples = shown.map(({ energy, lnG, error }): Sample => [energy, lnG, error]);
  const dots = (x: Place, y: Place): Part[] =>
    samples.map(([energy, lnG]) =>
      svg('circle', {
        cx: x(energy),
        cy: y(lnG),
        r: samples.length > 60 ? 1.2 : 2.5,
        class: 'level',
      }),
    );
  const across = scaleAround(
    'Energy',
    samples.map(([energy]) => energy),
  );
  return bandChart('Density of states', 'ln g', across, samples, dots);
}

export const CHARTED_QUANTITIES = Object.keys(TITLES) as Quantity[];

/** The temperatures at which the curve does not hold yet are shaded. Undefined if that is all of them. */
export function curveChart({ curves, peaks }: Thermodynamics, name: Quantity): Figure | undefined {
  const samples = curves
    .filter(isReliable)
    .map((point): Sample => [point.temperature, point[name], point[`${name}Error`]]);
  if (samples.length === 0) return undefined;
  const temperatures = curves.map(({ temperature }) => temperature);
  const [coldest, hottest] = [temperatures[0], temperatures[temperatures.length - 1]];
  const across =
    hottest > 20 * coldest
      ? logScale('Temperature', coldest, hottest)
      : scaleAround('Temperature', temperatures);
  const marks = (x: Place, y: Place): Part[] => {
    const [from, to] = [x(coldest), x(samples[0][0])];
    return [
      to > from &&
        svg('rect', {
          x: from,
          y: TOP_OF_A_CHART,
          width: to - from,
          height: HEIGHT,
          fill: '#e6e8ec',
          class: 'doubtful',
        }),
      to > from + 80 &&
        svg(
          'text',
          { x: (from + to) / 2, y: HEIGHT / 2, 'text-anchor': 'middle', fill: SOFT_INK },
          'not converged',
        ),
      ...peaks
        .filter(
          ({ temperature }) =>
            name === 'heatCapacity' && temperature >= coldest && temperature <= hottest,
        )
        .map((peak) =>
          svg('circle', { cx: x(peak.temperature), cy: y(peak.heatCapacity), ...MARKS.highlight }),
        ),
    ];
  };
  return bandChart(TITLES[name], AXIS_LABELS[name] ?? TITLES[name], across, samples, marks);
}
