// The charts of a search and of its fold.

import { compactCount } from '../../../text.js';
import type { TracePoint } from '../../../science/search/progress.js';
import { chart, linearScale, logScale, MARKS, type Scale, scaleAround, SQUARE } from './axes.js';
import { type Figure, type Part, signed, svg } from './markup.js';
import { CLASS_COLOURS, nearPairs, REAL_COLOUR, type Scene } from './scene.js';

const CHART_HEIGHT = 170;
const HISTOGRAM_BINS = 20;

function wholeStep(energies: readonly number[]): number {
  return energies.every(Number.isInteger) ? 1 : 0;
}

function stepChart(
  title: string,
  points: readonly [seconds: number, energy: number][],
  across: Scale,
): Figure {
  const energies = points.map(([, energy]) => energy);
  const [found, lowest] = points[energies.indexOf(energies[energies.length - 1])];
  const up = scaleAround('Lowest energy', energies, wholeStep(energies));
  return chart(title, CHART_HEIGHT, across, up, (x, y) => {
    const steps = points.map(([seconds, energy]) => `H${x(seconds)}V${y(energy)}`);
    return [
      svg('path', { d: `M${x(points[0][0])} ${y(energies[0])}${steps.join('')}`, ...MARKS.line }),
      svg('circle', { cx: x(found), cy: y(lowest), ...MARKS.highlight }),
    ];
  });
}

/** Undefined before the first interval has finished. */
export function traceChart(trace: readonly TracePoint[]): Figure | undefined {
  const points = trace.map(({ seconds, energy }): [number, number] => [
    Math.max(seconds, 1e-5),
    energy,
  ]);
  if (points.length === 0) return undefined;
  const across = logScale('Time (s)', points[0][0] / 1.7, points[points.length - 1][0] * 1.7);
  return stepChart('Energy against time', points, across);
}

/** The first tenth of a run gains so much that it hides the rest. Undefined if the rest gained nothing. */
export function lateGainsChart(trace: readonly TracePoint[]): Figure | undefined {
  const end = trace.at(-1);
  const from = (end?.seconds ?? 0) / 10;
  const start = trace.findLast(({ seconds }) => seconds <= from);
  if (!start || !end || start.energy === end.energy) return undefined;
  const later = trace.filter(({ seconds }) => seconds > from);
  const points = [{ ...start, seconds: from }, ...later].map(
    ({ seconds, energy }): [number, number] => [seconds, energy],
  );
  return stepChart(
    'After the first tenth of the run',
    points,
    linearScale('Time (s)', 0, 1.04 * end.seconds),
  );
}

/**
 * The diagonal shows each residue's class. Beside a real structure, each half shows the pairs that are
 * near by one rule: the fold's above the diagonal, and the real ones below.
 */
export function contactMap(scene: Scene): Figure {
  const { contacts, classes, sequence, real } = scene;
  const count = classes.length;
  const size = Math.max(SQUARE / count, 2.4);
  const strongest = contacts.reduce((most, { energy }) => Math.max(most, Math.abs(energy)), 0);
  const across = linearScale('Residue', 0.5, count + 0.5, 1);
  const down = linearScale('Residue', count + 0.5, 0.5, 1);
  return chart('Contact map', SQUARE, across, down, (x, y) => {
    const cell = (a: number, b: number): string =>
      `M${x(a + 1) - size / 2} ${y(b + 1) - size / 2}h${size}v${size}h${-size}z`;
    const cells = (pairs: readonly [number, number][], name: string): Part =>
      svg('path', {
        d: pairs.map(([a, b]) => cell(a, b)).join(''),
        fill: REAL_COLOUR,
        opacity: 0.6,
        class: name,
      });
    return [
      real && cells(nearPairs(scene, real), 'real'),
      real &&
        cells(
          nearPairs(scene, scene.points).map(([a, b]) => [b, a]),
          'near',
        ),
      ...classes.map((name, residue) =>
        svg('path', { d: cell(residue, residue), fill: CLASS_COLOURS[name] }),
      ),
      ...contacts.map(({ earlier, later, energy, colour }) =>
        svg(
          'path',
          {
            d: cell(later, earlier) + (real ? '' : cell(earlier, later)),
            fill: colour,
            opacity: real ? 1 : 0.3 + (0.7 * Math.abs(energy)) / strongest,
            class: 'contact',
          },
          svg(
            'title',
            {},
            `${sequence[earlier]}${earlier + 1}–${sequence[later]}${later + 1}: ${signed(energy)}`,
          ),
        ),
      ),
    ];
  });
}

/** `samples` are seconds, which are 0 for now and negative before, with the evaluations per second then. */
export function throughputChart(samples: readonly [seconds: number, rate: number][]): Figure {
  const highest = Math.max(1, ...samples.map(([, rate]) => rate));
  const linear = linearScale('Evaluations per second', 0, 1.1 * highest);
  const up = {
    ...linear,
    ticks: linear.ticks.map(({ value }) => ({ value, text: compactCount(value) })),
  };
  const across = linearScale('Seconds from now', Math.min(-30, samples[0][0]), 0);
  return chart('Throughput', CHART_HEIGHT, across, up, (x, y) => [
    svg('path', {
      d: `M${samples.map(([at, rate]) => `${x(at)} ${y(rate)}`).join('L')}`,
      ...MARKS.line,
    }),
  ]);
}

/** A dot for each pair of values. Dots that would cover each other are drawn once. */
export function scatterChart(
  labels: [across: string, up: string],
  points: readonly [number, number][],
): Figure {
  const [across, up] = labels.map((label, axis) => {
    const values = points.map((point) => point[axis]);
    return scaleAround(label, values, wholeStep(values));
  });
  return chart(
    `${labels[1]} against ${labels[0].toLowerCase()}`,
    CHART_HEIGHT,
    across,
    up,
    (x, y) => {
      const dots = new Set(points.map(([a, b]) => `M${Math.round(x(a))} ${Math.round(y(b))}h0`));
      const look = {
        stroke: '#2b7c9c',
        'stroke-width': dots.size > 300 ? 3 : 6,
        'stroke-linecap': 'round',
      };
      return [svg('path', { d: [...dots].join(''), class: 'dots', ...look })];
    },
  );
}

export function histogram(label: string, counted: string, values: readonly number[]): Figure {
  const least = values.reduce((a, b) => Math.min(a, b));
  const span = values.reduce((a, b) => Math.max(a, b)) - least;
  const step = wholeStep(values);
  const width = step ? Math.ceil((span + 1) / HISTOGRAM_BINS) : span / HISTOGRAM_BINS || 1;
  const counts = new Map<number, number>();
  for (const value of values) {
    const centre = least + width * Math.round((value - least) / width);
    counts.set(centre, (counts.get(centre) ?? 0) + 1);
  }
  const across = linearScale(label, least - 1.5 * width, least + span + 1.5 * width, step);
  const up = linearScale(counted, 0, 1.15 * Math.max(...counts.values()), 1);
  return chart(`${counted} by ${label.toLowerCase()}`, CHART_HEIGHT, across, up, (x, y) =>
    Array.from(counts, ([centre, count]) =>
      svg('path', {
        d: `M${x(centre - 0.45 * width)} ${y(0)}V${y(count)}H${x(centre + 0.45 * width)}V${y(0)}z`,
        class: 'bar',
        ...MARKS.area,
      }),
    ),
  );
}
