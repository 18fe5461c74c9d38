import type { JobResult } from '../../shared/plumbing/formats/job-result.js';
import {
  describeGains,
  describeProof,
  describeStop,
  isBoundNear,
} from '../../shared/plumbing/formats/outlook.js';
import type { ScoreResult } from '../../shared/plumbing/formats/result.js';
import {
  compactCount,
  formatSeconds,
  grouped,
  plural,
  printable,
  printableJson,
} from '../../shared/text.js';
import { onPage } from '../../shared/science/lattices/lattice.js';
import { latticeNamed } from '../../shared/science/lattices/lattices.js';
import type { TracePoint } from '../../shared/science/search/progress.js';
import type { AnyResult } from '../../shared/plumbing/page/views.js';
import { designRunFields, stabilityFields, stabilityTables } from './stability-text.js';
import { thermoFields, thermoTables } from './thermo-text.js';

/** A wider drawing would wrap and be of no use. */
const WIDEST_DRAWING = 160;

/** A fold on a flat lattice, with its first residue in lower case. */
function drawFlat({ coordinates, sequence, lattice }: ScoreResult): string[] {
  const places = coordinates.map((point) => onPage(latticeNamed(lattice), point));
  const left = Math.min(...places.map(([x]) => x));
  const heights = [...new Set(places.map(([, y]) => y))].sort((a, b) => b - a);
  const spots = places.map(([x, y]) => ({
    column: Math.round(4 * (x - left)),
    row: 2 * heights.indexOf(y),
  }));
  const width = 1 + Math.max(...spots.map(({ column }) => column));
  if (width > WIDEST_DRAWING) return [];
  const height = 1 + Math.max(...spots.map(({ row }) => row));
  const canvas = Array.from({ length: height }, () => new Array<string>(width).fill(' '));
  spots.forEach(({ row, column }, residue) => {
    canvas[row][column] = residue === 0 ? sequence[0].toLowerCase() : sequence[residue];
    const next = spots.at(residue + 1);
    if (!next) return;
    const from = Math.min(column, next.column);
    if (next.row === row) canvas[row].fill('─', from + 1, from + 4);
    else {
      canvas[(row + next.row) / 2][(column + next.column) / 2] = '╱│╲'[
        1 + Math.sign((next.row - row) * (next.column - column))
      ];
    }
  });
  const rows = canvas.map((row) => `  ${row.join('')}`.trimEnd());
  return ['', ...rows, '', '  The first residue is in lower case.'];
}

function proofFields(result: AnyResult): string[][] {
  if (!('proof' in result)) return [];
  const { optimal, lowerBound } = result;
  const isBoundShown = !('algorithm' in result) || isBoundNear(result);
  const doubt = isBoundShown ? `, but none below ${lowerBound}` : '';
  return [
    [
      'optimal',
      optimal ? 'yes: no lower fold exists' : `not proven: a lower fold may exist${doubt}`,
    ],
    ...(optimal || isBoundShown ? [['shown by', describeProof(result)]] : []),
    ...('degeneracy' in result && result.degeneracy
      ? [['degeneracy', `${grouped(result.degeneracy)}, rotations and reflections counted once`]]
      : []),
  ];
}

function runFields(run: JobResult): string[][] {
  const rate = run.seconds > 0 ? ` (${compactCount(run.evaluations / run.seconds)}/s)` : '';
  const listed = run.folds.length > 1 ? run.folds : [];
  return [
    ...listed.map(({ energy, moves }, at) => [`fold ${at + 1}`, `${energy}  ${moves}`]),
    [
      'evaluations',
      grouped(run.evaluations) +
        ('intervals' in run && run.intervals !== undefined
          ? ` in ${plural(run.intervals, 'interval')}`
          : ''),
    ],
    ['time', formatSeconds(run.seconds) + rate],
    ['stopped', describeStop(run)],
    ['replay', run.replay],
  ];
}

export function resultText(
  result: AnyResult,
  asJson: boolean,
  trace: readonly TracePoint[] = [],
): string {
  if (asJson) return `${printableJson(result)}\n`;
  const { id, sequence, lattice, energyModel, hydrophobic, box, energy, moves } = result;
  const mapping = hydrophobic ? ` with H = ${hydrophobic}` : '';
  const gains = 'algorithm' in result && describeGains(result, trace);
  const fields = [
    ['energy', String(energy)],
    ...proofFields(result),
    ...(gains ? [['progress', gains]] : []),
    ...('levels' in result ? thermoFields(result) : []),
    ...('gap' in result ? stabilityFields(result) : []),
    ['moves', moves],
    ...(result.crmsd === undefined
      ? []
      : [['real fold', `cRMSD ${result.crmsd} Å, dRMSD ${result.drmsd} Å`]]),
    ...('folds' in result ? runFields(result) : []),
    ...('designs' in result ? designRunFields(result) : []),
  ];
  const lines = [
    `${id}: ${plural(sequence.length, 'residue')}, ${lattice} lattice, ${energyModel} energy${mapping}${box ? `, in a box of ${box}` : ''}`,
    ...fields.map(([name, value]) => `  ${name.padEnd(12)} ${value}`),
    ...('levels' in result
      ? thermoTables(result)
      : latticeNamed(lattice).dimensions === 2
        ? drawFlat(result)
        : []),
    ...('gap' in result ? stabilityTables(result) : []),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
