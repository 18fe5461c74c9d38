import type { FoldResult, ScoreResult } from '../../shared/plumbing/formats/result.js';
import {
  compactCount,
  formatSeconds,
  grouped,
  plural,
  printable,
  printableJson,
} from '../../shared/text.js';
import { latticeNamed } from '../../shared/science/lattices/lattices.js';

/** A wider drawing would wrap and be of no use. */
const WIDEST_DRAWING = 160;

const STOP_REASONS: Record<FoldResult['stopReason'], string> = {
  target: 'the target was reached',
  time: 'the time limit was reached',
  intervals: 'the limit on intervals was reached',
  evaluations: 'the limit on evaluations was reached',
  frozen: 'the leader froze',
  cancelled: 'the job was cancelled',
  failed: 'the search failed; this is the best fold so far',
  interrupted: 'interrupted; this is the best fold so far',
};

/** A square-lattice fold, with its first residue in lower case. */
function drawFlat({ coordinates, sequence }: ScoreResult): string[] {
  const left = Math.min(...coordinates.map(([x]) => x));
  const top = Math.max(...coordinates.map(([, y]) => y));
  const spots = coordinates.map(([x, y]) => ({ column: 4 * (x - left), row: 2 * (top - y) }));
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
    else canvas[(row + next.row) / 2][column] = '│';
  });
  const rows = canvas.map((row) => `  ${row.join('')}`.trimEnd());
  return ['', ...rows, '', '  The first residue is in lower case.'];
}

function runFields(run: FoldResult): string[][] {
  const rate = run.seconds > 0 ? ` (${compactCount(run.evaluations / run.seconds)}/s)` : '';
  return [
    ...run.folds.slice(1).map(({ energy, moves }, at) => [`fold ${at + 2}`, `${energy}  ${moves}`]),
    ['evaluations', `${grouped(run.evaluations)} in ${plural(run.intervals, 'interval')}`],
    ['time', formatSeconds(run.seconds) + rate],
    ['stopped', STOP_REASONS[run.stopReason]],
    ['replay', run.replay],
  ];
}

export function resultText(result: ScoreResult | FoldResult, asJson: boolean): string {
  if (asJson) return `${printableJson(result)}\n`;
  const { id, sequence, lattice, energyModel, hydrophobic, energy, moves } = result;
  const mapping = hydrophobic ? ` with H = ${hydrophobic}` : '';
  const fields = [
    ['energy', String(energy)],
    ['moves', moves],
    ...(result.crmsd === undefined
      ? []
      : [['real fold', `cRMSD ${result.crmsd} Å, dRMSD ${result.drmsd} Å`]]),
    ...('replay' in result ? runFields(result) : []),
  ];
  const lines = [
    `${id}: ${plural(sequence.length, 'residue')}, ${lattice} lattice, ${energyModel} energy${mapping}`,
    ...fields.map(([name, value]) => `  ${name.padEnd(12)} ${value}`),
    ...(latticeNamed(lattice).dimensions === 2 ? drawFlat(result) : []),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
