// Scales and the frame that the charts share.

import { type Figure, INK, type Part, signed, SOFT_INK, svg } from './markup.js';

export interface Scale {
  label: string;
  ticks: { value: number; text: string }[];
  /** From 0 at the axis's start to 1 at its end. */
  fraction(value: number): number;
}

export function linearScale(label: string, from: number, to: number, smallestStep = 0): Scale {
  const span = Math.abs(to - from);
  const decade = 10 ** Math.floor(Math.log10(span / 5));
  const step = Math.max(
    smallestStep,
    [1, 2, 5, 10].map((m) => m * decade).find((s) => span / s <= 6) ?? span,
  );
  const first = Math.ceil(Math.min(from, to) / step);
  const ticks = Array.from(
    { length: Math.floor(Math.max(from, to) / step) - first + 1 },
    (_, at) => {
      const value = Number(((first + at) * step).toPrecision(10));
      return { value, text: signed(value) };
    },
  );
  return { label, ticks, fraction: (value) => (value - from) / (to - from) };
}

export function logScale(label: string, least: number, most: number): Scale {
  const [from, to] = [Math.log10(least), Math.log10(most)];
  const multiples = to - from < 2.5 ? [1, 2, 5] : [1];
  const ticks = Array.from(
    { length: Math.ceil(to) - Math.floor(from) + 1 },
    (_, at) => Math.floor(from) + at,
  )
    .flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)))
    .filter((value) => value >= least && value <= most)
    .map((value) => ({ value, text: String(value) }));
  return { label, ticks, fraction: (value) => (Math.log10(value) - from) / (to - from) };
}

/** With a little room beyond the least and the greatest value. */
export function scaleAround(label: string, values: readonly number[], smallestStep = 0): Scale {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const padding = 0.06 * (most - least) || 1.5;
  return linearScale(label, least - padding, most + padding, smallestStep);
}

/** How the marks of all charts look. */
export const MARKS = {
  line: { class: 'trace', fill: 'none', stroke: INK, 'stroke-width': 1.8 },
  highlight: { class: 'found', fill: '#e8891c', stroke: 'white', r: 4 },
  area: { fill: '#6ea9d4' },
};

const MARGIN = { left: 64, right: 16, top: 12, bottom: 44 };
const PLOT_WIDTH = 348;
export const SQUARE = PLOT_WIDTH;
export const TOP_OF_A_CHART = MARGIN.top;

export type Place = (value: number) => number;

/** `draw` is given the functions that place a value along each axis. */
export function chart(
  title: string,
  height: number,
  across: Scale,
  up: Scale,
  draw: (x: Place, y: Place) => Part[],
): Figure {
  const { left, top } = MARGIN;
  const bottom = top + height;
  const x: Place = (value) => left + PLOT_WIDTH * across.fraction(value);
  const y: Place = (value) => bottom - height * up.fraction(value);
  const [grid, tick] = [{ stroke: '#edeff2' }, { fill: SOFT_INK, 'text-anchor': 'middle' }];
  const label = { 'font-size': 13, 'text-anchor': 'middle' };
  const parts = [
    ...across.ticks.flatMap(({ value, text }) => [
      svg('path', { d: `M${x(value)} ${top}V${bottom}`, ...grid }),
      svg('text', { x: x(value), y: bottom + 17, ...tick }, text),
    ]),
    ...up.ticks.flatMap(({ value, text }) => [
      svg('path', { d: `M${left} ${y(value)}h${PLOT_WIDTH}`, ...grid }),
      svg('text', { x: left - 7, y: y(value) + 4, ...tick, 'text-anchor': 'end' }, text),
    ]),
    svg('text', { x: left + PLOT_WIDTH / 2, y: bottom + 38, ...label }, across.label),
    svg('text', { transform: `translate(14 ${top + height / 2}) rotate(-90)`, ...label }, up.label),
    ...draw(x, y),
    svg('rect', { x: left, y: top, width: PLOT_WIDTH, height, fill: 'none', stroke: '#98a1ac' }),
  ];
  return {
    title,
    kind: 'chart',
    width: left + PLOT_WIDTH + MARGIN.right,
    height: bottom + MARGIN.bottom,
    parts,
  };
}
