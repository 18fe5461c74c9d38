// What a report shows of a fold's stability, its mutants, and designed sequences.

import { formatFraction, plural, significant } from '../../../text.js';
import type { DesignResult, Mutant, StabilityResult } from '../../formats/stability-result.js';
import { html, panel, signed, svg, table } from './dom.js';
import type { Figure } from './summary.js';

type Weighed = StabilityResult | DesignResult;

const CELL = 22;
const MARGIN = { left: 20, top: 32 };
/** Blue and red stay apart for colour-blind readers. */
const STABILISING = [33, 102, 172];
const DESTABILISING = [178, 24, 43];
const LISTED_AT_EACH_END = 5;

const shown = (value: number): string => signed(significant(value, 4));
const nameOf = ({ from, position, to }: Mutant): string => `${from}${position}${to}`;

export function stabilityFigures({ deltaG, foldedFraction, gap }: Weighed): Figure[] {
  if (deltaG === undefined || foldedFraction === undefined) {
    return [['Gap to the rivals found', signed(gap)]];
  }
  return [
    ['ΔG', shown(deltaG)],
    ['Folded fraction', formatFraction(foldedFraction)],
    ['Gap', signed(gap)],
  ];
}

/** `share` runs from −1 to 1. */
function colourOf(share: number): string {
  const full = share < 0 ? STABILISING : DESTABILISING;
  return `rgb(${full.map((channel) => Math.round(247 + (channel - 247) * Math.abs(share))).join()})`;
}

function heatMap(sequence: string, mutants: readonly Mutant[]): HTMLElement[] {
  const letters = [...new Set([...sequence, ...mutants.map(({ to }) => to)])].sort();
  const largest = mutants.reduce(
    (most, { deltaDeltaG }) => Math.max(most, Math.abs(deltaDeltaG)),
    0,
  );
  const x = (position: number): number => MARGIN.left + CELL * (position - 0.5);
  const y = (letter: string): number => MARGIN.top + CELL * (letters.indexOf(letter) + 0.5);
  const cells = mutants.map((mutant) =>
    svg(
      'rect',
      {
        x: x(mutant.position) - CELL / 2,
        y: y(mutant.to) - CELL / 2,
        width: CELL - 1,
        height: CELL - 1,
        fill: colourOf(mutant.deltaDeltaG / (largest || 1)),
      },
      svg(
        'title',
        {},
        `${nameOf(mutant)}: ΔΔG ${shown(mutant.deltaDeltaG)}, folded fraction ${formatFraction(mutant.foldedFraction)}`,
      ),
    ),
  );
  const columns = [...sequence].flatMap((letter, at) => [
    svg('text', { x: x(at + 1), y: 7, class: 'position' }, String(at + 1)),
    svg('text', { x: x(at + 1), y: 22 }, letter),
    svg('circle', { cx: x(at + 1) - 0.5, cy: y(letter) - 0.5, r: 2.5 }),
  ]);
  const [width, height] = [
    MARGIN.left + CELL * sequence.length,
    MARGIN.top + CELL * letters.length,
  ];
  const map = svg(
    'svg',
    {
      viewBox: `0 0 ${width} ${height}`,
      style: `min-width:${0.75 * width}px;max-width:${1.2 * width}px`,
      class: 'heat-map',
      role: 'img',
      'aria-label': 'ΔΔG of every single substitution',
    },
    ...cells,
    ...columns,
    ...letters.map((letter) => svg('text', { x: 8, y: y(letter) }, letter)),
  );
  const ramp = `background:linear-gradient(90deg,${[-1, 0, 1].map(colourOf).join()});width:120px;height:10px`;
  return [
    html('div', { class: 'scroller' }, map),
    html(
      'div',
      { class: 'legend' },
      html(
        'span',
        { class: 'key' },
        `More stable, ${shown(-largest)}`,
        html('i', { style: ramp }),
        `+${shown(largest)}, less stable`,
      ),
    ),
    html(
      'p',
      { class: 'note' },
      'Each column is a position, and each row the residue that is put there. A dot marks the given residue. The native fold stays the same.',
    ),
  ];
}

function mutantSections({ sequence, mutants }: StabilityResult): HTMLElement[] {
  if (!mutants?.length) return [];
  const ranked = mutants.toSorted((a, b) => a.deltaDeltaG - b.deltaDeltaG);
  const list = (title: string, some: readonly Mutant[]): HTMLElement =>
    panel(
      'extremes',
      title,
      table(
        ['Mutant', 'ΔΔG', 'Folded fraction'],
        some
          .slice(0, LISTED_AT_EACH_END)
          .map((mutant) => [
            nameOf(mutant),
            shown(mutant.deltaDeltaG),
            formatFraction(mutant.foldedFraction),
          ]),
      ),
    );
  return [
    html(
      'div',
      { class: 'columns' },
      panel('mutants', 'ΔΔG of every single substitution', ...heatMap(sequence, mutants)),
      html(
        'div',
        { class: 'side' },
        list('The most stable mutants', ranked),
        list('The least stable mutants', ranked.toReversed()),
      ),
    ),
  ];
}

function designSections({ designs, exact, verdict }: DesignResult): HTMLElement[] {
  const headings = exact ? ['ΔG', 'Folded fraction', 'Only lowest fold'] : ['Refolds'];
  const rows = designs.map(
    ({ sequence, energy, gap, deltaG = 0, foldedFraction = 0, unique, refolds }) => [
      ...[sequence, signed(energy), signed(gap)],
      ...(exact ? [shown(deltaG), formatFraction(foldedFraction)] : []),
      (unique ?? refolds) ? 'yes' : 'no',
    ],
  );
  return [
    panel(
      'designs',
      'Designed sequences',
      table(['Sequence', 'Energy', 'Gap', ...headings], rows),
      html('p', { class: 'note' }, `For the first: ${verdict}.`),
    ),
  ];
}

export function stabilitySections(result: Weighed): HTMLElement[] {
  const { temperature, competingFolds, lnZ, degeneracy } = result;
  const basis =
    competingFolds !== undefined &&
    html(
      'p',
      { class: 'note' },
      `Exact at a temperature of ${temperature}, over ${plural(competingFolds, 'fold')}, with rotations and reflections counted once. ln Z is ${shown(lnZ ?? 0)}, and the lowest energy belongs to ${plural(Number(degeneracy), 'fold')}.`,
    );
  return [
    ...(basis ? [basis] : []),
    ...('designs' in result ? designSections(result) : mutantSections(result)),
  ];
}
