// What the terminal shows of a stability and of a design, beyond the fold itself.

import type {
  DesignResult,
  Mutant,
  StabilityResult,
} from '../../shared/plumbing/formats/stability-result.js';
import { formatFraction, formatSeconds, grouped, plural, significant } from '../../shared/text.js';
import { textTable } from './table.js';

type Weighed = StabilityResult | DesignResult;

function indented(rows: string[][], textColumns: number): string[] {
  return textTable(rows, textColumns)
    .trimEnd()
    .split('\n')
    .map((line) => `  ${line}`);
}

export function stabilityFields(result: Weighed): string[][] {
  const { deltaG, foldedFraction = 0, lnZ = 0, degeneracy = '', competingFolds = 0, gap } = result;
  const named =
    'verdict' in result
      ? [
          ['sequence', result.sequence],
          ['verdict', result.verdict],
        ]
      : [];
  if (deltaG === undefined) return [...named, ['gap', `${gap} to the lowest rival that was found`]];
  return [
    ...named,
    ['deltaG', `${significant(deltaG)} at a temperature of ${result.temperature}`],
    ['folded', `${formatFraction(foldedFraction)} of the time`],
    ['lnZ', `${significant(lnZ)}, over ${plural(competingFolds, 'fold')}`],
    ['gap', `${gap} to the lowest other fold`],
    ['degeneracy', `${grouped(degeneracy)}, rotations and reflections counted once`],
  ];
}

export function designRunFields({
  evaluations,
  intervals,
  seconds,
  replay,
}: DesignResult): string[][] {
  return [
    [
      'search',
      `${plural(evaluations, 'sequence')} in ${plural(intervals, 'round')}, ${formatSeconds(seconds)}`,
    ],
    ...(replay ? [['replay', replay]] : []),
  ];
}

function mutantTable(sequence: string, mutants: readonly Mutant[]): string[] {
  const letters = [...new Set([...sequence, ...mutants.map(({ to }) => to)])].sort();
  const cells = Array.from(sequence, () => letters.map(() => '·'));
  for (const { position, to, deltaDeltaG } of mutants) {
    cells[position - 1][letters.indexOf(to)] = deltaDeltaG.toFixed(1).replace(/^-(0\.0)$/, '$1');
  }
  const rows = cells.map((row, at) => [`${sequence[at]}${at + 1}`, ...row]);
  return [
    '',
    '  deltaDeltaG of each substitution; above 0, the mutant is less stable',
    ...indented([['', ...letters], ...rows], 1),
  ];
}

function designTable({ designs, exact }: DesignResult): string[] {
  const yesOrNo = (holds?: boolean): string => (holds ? 'yes' : 'no');
  const headings = exact ? ['deltaG', 'folded', 'only lowest'] : ['refolds'];
  const rows = designs.map(
    ({ sequence, energy, gap, deltaG = 0, foldedFraction = 0, ...design }) => [
      ...[sequence, String(energy), String(gap)],
      ...(exact
        ? [significant(deltaG), formatFraction(foldedFraction), yesOrNo(design.unique)]
        : [yesOrNo(design.refolds)]),
    ],
  );
  return ['', ...indented([['sequence', 'energy', 'gap', ...headings], ...rows], 1)];
}

export function stabilityTables(result: Weighed): string[] {
  if ('designs' in result) return result.designs.length > 1 ? designTable(result) : [];
  return result.mutants ? mutantTable(result.sequence, result.mutants) : [];
}
