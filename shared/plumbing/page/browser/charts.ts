import type { TracePoint } from '../../../science/search/progress.js';
import { chart, linearScale, logScale, SQUARE } from './axes.js';
import { html, signed, svg } from './dom.js';
import { CLASS_COLOURS, REAL_COLOUR, realContacts, type Scene } from '../figures/scene.js';

const CHART_HEIGHT = 170;
const HISTOGRAM_BINS = 20;

function wholeStep(energies: readonly number[]): number {
  return energies.every(Number.isInteger) ? 1 : 0;
}

export function traceChart(trace: readonly TracePoint[]): Element {
  if (trace.length === 0) return html('p', { class: 'empty' }, 'No interval has finished yet.');
  const times = trace.map(({ seconds }) => Math.max(seconds, 1e-5));
  const energies = trace.map(({ energy }) => energy);
  const last = trace.length - 1;
  const padding = Math.max(
    0.08 * (energies[0] - energies[last]),
    last === 0 || energies[0] === energies[last] ? 1.5 : 0,
  );
  const across = logScale('Time (s)', times[0] / 1.7, times[last] * 1.7);
  const up = linearScale(
    'Lowest energy',
    energies[last] - padding,
    energies[0] + padding,
    wholeStep(energies),
  );
  const found = energies.indexOf(energies[last]);
  return chart('Energy against time', CHART_HEIGHT, across, up, (x, y) => [
    svg('path', {
      d: `M${x(times[0])} ${y(energies[0])}${times.map((time, at) => `H${x(time)}V${y(energies[at])}`).join('')}`,
      class: 'trace',
    }),
    svg('circle', { cx: x(times[found]), cy: y(energies[last]), r: 4, class: 'found' }),
  ]);
}

/** The diagonal shows each residue's class. */
/** Beside a real structure, its contacts are below the diagonal, and the fold's only above. */
export function contactMap(scene: Scene): SVGElement {
  const { contacts, classes, sequence, real } = scene;
  const count = classes.length;
  const size = Math.max(SQUARE / count, 2.4);
  const strongest = contacts.reduce((most, { energy }) => Math.max(most, Math.abs(energy)), 0);
  const across = linearScale('Residue', 0.5, count + 0.5, 1);
  const down = linearScale('Residue', count + 0.5, 0.5, 1);
  return chart('Contact map', SQUARE, across, down, (x, y) => {
    const cell = (a: number, b: number): string =>
      `M${x(a + 1) - size / 2} ${y(b + 1) - size / 2}h${size}v${size}h${-size}z`;
    return [
      ...(real
        ? [
            svg('path', {
              d: realContacts(scene)
                .map(([a, b]) => cell(a, b))
                .join(''),
              fill: REAL_COLOUR,
              class: 'real',
            }),
          ]
        : []),
      ...classes.map((name, residue) =>
        svg('path', { d: cell(residue, residue), fill: CLASS_COLOURS[name] }),
      ),
      ...contacts.map(({ earlier, later, energy, colour }) =>
        svg(
          'path',
          {
            d: cell(later, earlier) + (real ? '' : cell(earlier, later)),
            fill: colour,
            opacity: 0.3 + (0.7 * Math.abs(energy)) / strongest,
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

export function energyHistogram(energies: readonly number[], best: number): Element {
  if (energies.length === 0) return html('p', { class: 'empty' }, 'Shown while the job runs.');
  const span = Math.max(...energies) - best;
  const step = wholeStep([best, ...energies]);
  const width = step ? Math.ceil((span + 1) / HISTOGRAM_BINS) : span / HISTOGRAM_BINS || 1;
  const counts = new Map<number, number>();
  for (const energy of energies) {
    const centre = best + width * Math.round((energy - best) / width);
    counts.set(centre, (counts.get(centre) ?? 0) + 1);
  }
  const tallest = 1.3 * Math.max(...counts.values());
  const across = linearScale('Energy', best - 1.5 * width, best + span + 1.5 * width, step);
  return chart(
    "The population's energies",
    CHART_HEIGHT,
    across,
    linearScale('Members', 0, tallest, 1),
    (x, y) => [
      ...Array.from(counts, ([centre, count]) =>
        svg('path', {
          d: `M${x(centre - 0.45 * width)} ${y(0)}V${y(count)}H${x(centre + 0.45 * width)}V${y(0)}z`,
          class: 'bar',
        }),
      ),
      svg('path', { d: `M${x(best)} ${y(0)}V${y(tallest)}`, class: 'sbest' }),
      svg('text', { x: x(best) + 5, y: y(tallest) + 15 }, 'Sbest'),
    ],
  );
}
