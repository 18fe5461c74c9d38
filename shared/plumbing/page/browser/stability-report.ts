// What a report shows of a fold's stability, its mutants, and designed sequences.

import { formatFraction, plural } from '../../../text.js';
import type { DesignResult, Mutant, StabilityResult } from '../../formats/stability-result.js';
import { signed } from '../figures/markup.js';
import { mutantMap, mutantName, shortNumber } from '../figures/mutant-map.js';
import { html, panel, table } from './dom.js';
import { figurePanel } from './saving.js';
import type { KeyFigure } from './summary.js';

type Weighed = StabilityResult | DesignResult;

const LISTED_AT_EACH_END = 5;

export function stabilityFigures({ deltaG, foldedFraction, gap }: Weighed): KeyFigure[] {
  if (deltaG === undefined || foldedFraction === undefined) {
    return [['Gap to the rivals found', signed(gap)]];
  }
  return [
    ['ΔG', shortNumber(deltaG)],
    ['Folded fraction', formatFraction(foldedFraction)],
    ['Gap', signed(gap)],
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
            mutantName(mutant),
            shortNumber(mutant.deltaDeltaG),
            formatFraction(mutant.foldedFraction),
          ]),
      ),
    );
  return [
    html(
      'div',
      { class: 'columns' },
      figurePanel(
        'mutants',
        mutantMap(sequence, mutants),
        html(
          'p',
          { class: 'note' },
          'Each column is a position, and each row the residue that is put there. The native fold stays the same.',
        ),
      ),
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
      ...(exact ? [shortNumber(deltaG), formatFraction(foldedFraction)] : []),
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
      `Exact at a temperature of ${temperature}, over ${plural(competingFolds, 'fold')}, with rotations and reflections counted once. ln Z is ${shortNumber(lnZ ?? 0)}, and the lowest energy belongs to ${plural(Number(degeneracy), 'fold')}.`,
    );
  return [
    ...(basis ? [basis] : []),
    ...('designs' in result ? designSections(result) : mutantSections(result)),
  ];
}
