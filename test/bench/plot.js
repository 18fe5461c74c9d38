// Small multiples of energy against a logarithmic axis, as one SVG file for the manual.

import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/processes.js';

const PANEL = { width: 400, height: 250, left: 62, right: 16, top: 28, bottom: 44 };
const LEGEND_HEIGHT = 26;
const COLOURS = ['#8a939e', '#d9730d', '#2f5fb3', '#12a37f'];

const text = (x, y, content, anchor = 'middle', more = '') =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}" ${more}>${content}</text>`;

function energyTicks(low, high) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = [1, 2, 5, 10].map((m) => m * decade).find((size) => (high - low) / size <= 6);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

function panel({ title, series }, { label, ticks }) {
  const { width, height, left, right, top, bottom } = PANEL;
  const energies = series.flat().map(([, energy]) => energy);
  const padding = 0.06 * (Math.max(...energies) - Math.min(...energies));
  const [low, high] = [Math.min(...energies) - padding, Math.max(...energies) + padding];
  const across = Math.log(ticks.at(-1) / ticks[0]);
  const x = (value) => left + ((width - left - right) * Math.log(value / ticks[0])) / across;
  const y = (energy) => top + ((height - top - bottom) * (high - energy)) / (high - low);
  const rule = (d) => `<path d="${d}" stroke="#e3e6ea"/>`;
  const line = (points, at) =>
    `<polyline fill="none" stroke="${COLOURS[at]}" stroke-width="2" points="${points
      .map(([along, energy]) => `${x(along).toFixed(1)},${y(energy).toFixed(1)}`)
      .join(' ')}"/>`;
  return [
    text(left, 18, title, 'start', 'font-weight="bold"'),
    ...ticks.flatMap((tick) => [
      rule(`M${x(tick).toFixed(1)} ${top}V${height - bottom}`),
      text(x(tick), height - bottom + 16, tick),
    ]),
    ...energyTicks(low, high).flatMap((tick) => [
      rule(`M${left} ${y(tick).toFixed(1)}H${width - right}`),
      text(left - 6, y(tick) + 4, `−${Number((-tick).toPrecision(6))}`, 'end'),
    ]),
    text((left + width - right) / 2, height - 10, label),
    ...series.map(line),
  ].join('\n');
}

/** Writes docs/NAME. Each panel has a list of [along, energy] points for each entry of `legend`. */
export function writePlot(name, { axis, legend, panels }) {
  const columns = Math.min(2, panels.length);
  const width = columns * PANEL.width;
  const height = LEGEND_HEIGHT + Math.ceil(panels.length / columns) * PANEL.height;
  const keys = legend.map((entry, at) =>
    text(
      20 + (at * (width - 20)) / legend.length,
      16,
      `━ ${entry}`,
      'start',
      `fill="${COLOURS[at]}"`,
    ),
  );
  const drawn = panels.map((one, at) => {
    const place = [(at % columns) * PANEL.width, Math.floor(at / columns) * PANEL.height];
    return `<g transform="translate(${place[0]} ${place[1] + LEGEND_HEIGHT})">\n${panel(one, axis)}\n</g>`;
  });
  writeFileSync(
    path.join(ROOT, 'docs', name),
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="Helvetica, Arial, sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>\n${[...keys, ...drawn].join('\n')}\n</svg>\n`,
  );
}
