// Scales and the frame that the charts share.

import { type Child, signed, svg } from './dom.js';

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

const MARGIN = { left: 58, right: 14, top: 12, bottom: 44 };
const PLOT_WIDTH = 348;
export const SQUARE = PLOT_WIDTH;

export type Place = (value: number) => number;

/** `draw` is given the functions that place a value along each axis. */
export function chart(
  title: string,
  height: number,
  across: Scale,
  up: Scale,
  draw: (x: Place, y: Place) => Child[],
): SVGElement {
  const { left, top } = MARGIN;
  const bottom = top + height;
  const x: Place = (value) => left + PLOT_WIDTH * across.fraction(value);
  const y: Place = (value) => bottom - height * up.fraction(value);
  const viewBox = `0 0 ${left + PLOT_WIDTH + MARGIN.right} ${bottom + MARGIN.bottom}`;
  return svg(
    'svg',
    { viewBox, class: 'chart', role: 'img', 'aria-label': title },
    ...across.ticks.flatMap(({ value, text }) => [
      svg('path', { d: `M${x(value)} ${top}V${bottom}`, class: 'grid' }),
      svg('text', { x: x(value), y: bottom + 17, 'text-anchor': 'middle' }, text),
    ]),
    ...up.ticks.flatMap(({ value, text }) => [
      svg('path', { d: `M${left} ${y(value)}h${PLOT_WIDTH}`, class: 'grid' }),
      svg('text', { x: left - 7, y: y(value) + 4, 'text-anchor': 'end' }, text),
    ]),
    svg('text', { x: left + PLOT_WIDTH / 2, y: bottom + 38, class: 'label' }, across.label),
    svg(
      'text',
      { transform: `translate(12 ${top + height / 2}) rotate(-90)`, class: 'label' },
      up.label,
    ),
    ...draw(x, y),
    svg('rect', { x: left, y: top, width: PLOT_WIDTH, height, class: 'frame' }),
  );
}
