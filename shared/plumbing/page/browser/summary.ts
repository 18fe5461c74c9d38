// The heading, key figures and sequence that both pages show.

import type { JobResult } from '../../formats/job-result.js';
import { isBoundNear } from '../../formats/outlook.js';
import type { ScoreResult } from '../../formats/result.js';
import { compactCount, formatSeconds, grouped, plural } from '../../../text.js';
import { signed } from '../figures/markup.js';
import { type Child, html } from './dom.js';
import { CLASS_COLOURS, type Scene } from '../figures/scene.js';

export function heading({
  id,
  description,
  sequence,
  lattice,
  energyModel,
  box,
}: ScoreResult): Child[] {
  const model = `${lattice.endsWith('cc') ? lattice.toUpperCase() : lattice} lattice · ${energyModel} energy${box ? ` · in a box of ${box}` : ''}`;
  return [
    html('h1', {}, id),
    description && html('p', { class: 'description' }, description),
    html('p', { class: 'model' }, `${plural(sequence.length, 'residue')} · ${model}`),
  ];
}

export type KeyFigure = [name: string, value: string];

export function effortFigures(run: { evaluations: number; seconds: number }): KeyFigure[] {
  return [
    ['Evaluations', compactCount(run.evaluations)],
    ['Search time', formatSeconds(run.seconds)],
  ];
}

export function proofFigures(result: JobResult): KeyFigure[] {
  if ('converged' in result) return [['Converged', result.converged ? 'yes' : 'no']];
  const counted: KeyFigure[] =
    'degeneracy' in result && result.degeneracy
      ? [['Optimal folds', grouped(result.degeneracy)]]
      : [];
  const isBoundShown = !('algorithm' in result) || isBoundNear(result);
  const bound: KeyFigure[] = isBoundShown ? [['Lower bound', signed(result.lowerBound)]] : [];
  return [...bound, ['Optimal', result.optimal ? 'proven' : 'not proven'], ...counted];
}

export function keyFigures(figures: readonly KeyFigure[]): HTMLElement[] {
  return figures.map(([name, value]) =>
    html('div', {}, html('dt', {}, name), html('dd', {}, value)),
  );
}

/** In blocks of ten, underlined by class. */
export function sequenceStrip({ sequence, classes }: Scene): HTMLElement {
  const blocks = Array.from({ length: Math.ceil(sequence.length / 10) }, (_, block) =>
    html(
      'span',
      { class: 'block', 'data-position': 10 * block + 1 },
      ...Array.from(sequence.slice(10 * block, 10 * block + 10), (letter, at) =>
        html('b', { style: `border-color:${CLASS_COLOURS[classes[10 * block + at]]}` }, letter),
      ),
    ),
  );
  return html('div', { class: 'sequence' }, ...blocks);
}
