// ΔΔG of every single substitution, as a heat map: a column for each position, a row for each residue.

import { formatFraction, significant } from '../../../text.js';
import type { Mutant } from '../../formats/stability-result.js';
import { type Figure, type Part, signed, SOFT_INK, svg } from './markup.js';

const CELL = 22;
const MARGIN = { left: 24, right: 8, top: 36, bottom: 52 };
const SCALE = { cells: 21, cellWidth: 6, leastWidth: 340 };
/** Blue and red stay apart for colour-blind readers. */
const STABILISING = [33, 102, 172];
const DESTABILISING = [178, 24, 43];

export const shortNumber = (value: number): string => signed(significant(value, 4));
export const mutantName = ({ from, position, to }: Mutant): string => `${from}${position}${to}`;

/** `share` runs from −1 to 1. */
function colourOf(share: number): string {
  const full = share < 0 ? STABILISING : DESTABILISING;
  return `rgb(${full.map((channel) => Math.round(247 + (channel - 247) * Math.abs(share))).join()})`;
}

function colourScale(middle: number, y: number, largest: number): Part[] {
  const half = (SCALE.cells * SCALE.cellWidth) / 2;
  const swatches = Array.from({ length: SCALE.cells }, (_, at) =>
    svg('path', {
      d: `M${middle - half + at * SCALE.cellWidth} ${y - 9}h${SCALE.cellWidth + 0.5}v10h${-SCALE.cellWidth - 0.5}z`,
      fill: colourOf((2 * at) / (SCALE.cells - 1) - 1),
    }),
  );
  const end = signed(significant(largest, 2));
  return [
    ...swatches,
    svg('text', { x: middle - half - 6, y, 'text-anchor': 'end' }, `more stable, −${end}`),
    svg('text', { x: middle + half + 6, y }, `+${end}, less stable`),
    svg(
      'text',
      { x: middle, y: y + 18, 'text-anchor': 'middle', fill: SOFT_INK },
      'ΔΔG; a dot marks the given residue',
    ),
  ];
}

export function mutantMap(sequence: string, mutants: readonly Mutant[]): Figure {
  const letters = [...new Set([...sequence, ...mutants.map(({ to }) => to)])].sort();
  const largest = mutants.reduce(
    (most, { deltaDeltaG }) => Math.max(most, Math.abs(deltaDeltaG)),
    0,
  );
  const mapWidth = MARGIN.left + CELL * sequence.length + MARGIN.right;
  const x = (position: number): number => MARGIN.left + CELL * (position - 0.5);
  const y = (letter: string): number => MARGIN.top + CELL * (letters.indexOf(letter) + 0.5);
  const centred = { 'text-anchor': 'middle' };
  const cells = mutants.map((mutant) =>
    svg(
      'rect',
      {
        ...{
          x: x(mutant.position) - CELL / 2,
          y: y(mutant.to) - CELL / 2,
          width: CELL - 1,
          height: CELL - 1,
        },
        fill: colourOf(mutant.deltaDeltaG / (largest || 1)),
      },
      svg(
        'title',
        {},
        `${mutantName(mutant)}: ΔΔG ${shortNumber(mutant.deltaDeltaG)}, folded fraction ${formatFraction(mutant.foldedFraction)}`,
      ),
    ),
  );
  const columns = [...sequence].flatMap((letter, at) => [
    svg(
      'text',
      { x: x(at + 1), y: 14, 'font-size': 9, fill: SOFT_INK, ...centred },
      String(at + 1),
    ),
    svg('text', { x: x(at + 1), y: 30, ...centred }, letter),
    svg('circle', { cx: x(at + 1) - 0.5, cy: y(letter) - 0.5, r: 2.5 }),
  ]);
  const bottom = MARGIN.top + CELL * letters.length;
  const width = Math.max(mapWidth, SCALE.leastWidth);
  return {
    title: 'ΔΔG of every single substitution',
    kind: 'heat-map',
    left: (mapWidth - width) / 2,
    width,
    height: bottom + MARGIN.bottom,
    parts: [
      svg('g', {}, ...cells),
      ...columns,
      ...letters.map((letter) => svg('text', { x: 12, y: y(letter) + 4, ...centred }, letter)),
      ...colourScale(mapWidth / 2, bottom + 22, largest),
    ],
  };
}
