import { largestErrorOf } from '../../shared/science/thermo/density.js';
import { reachOf, type Thermodynamics } from '../../shared/science/thermo/thermodynamics.js';
import { grouped } from '../../shared/text.js';
import { textTable } from './table.js';

/** --json and --out have them all. */
const MOST_ROWS = { levels: 40, curves: 12 };

function withError(value: number, error: number): string {
  if (value !== 0 && Math.abs(value) < 0.001) return value.toExponential(2);
  if (error < 1e-5 * Math.max(1, Math.abs(value))) return value.toFixed(4);
  const decimals = Math.max(0, Math.min(4, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(decimals)} ± ${error.toFixed(decimals)}`;
}

/** Evenly spaced, with the first and the last. */
function someOf<T>(rows: readonly T[], most: number): readonly T[] {
  return rows.length <= most
    ? rows
    : Array.from(
        { length: most },
        (_, at) => rows[Math.round((at * (rows.length - 1)) / (most - 1))],
      );
}

export function largestError({ levels }: Thermodynamics): number {
  return largestErrorOf(
    levels,
    levels.map(({ error }) => error),
  );
}

export function thermoFields(result: Thermodynamics): string[][] {
  const { converged, doubts, peaks, levels, binWidth } = result;
  const certainty = levels.at(0)?.count
    ? 'every conformation was counted'
    : `the largest error of ln g is ${largestError(result)}`;
  return [
    ['converged', converged ? `yes; ${certainty}` : `NO: ${doubts.join('; ')}`],
    ...(converged ? [] : [['curves', reachOf(result)]]),
    ...(binWidth ? [['bins', `${binWidth} wide`]] : []),
    ...peaks.map((peak) => [
      'peak',
      `T = ${withError(peak.temperature, peak.temperatureError)}, heat capacity ${withError(peak.heatCapacity, peak.heatCapacityError)}`,
    ]),
  ];
}

/** Only what can be believed. */
export function thermoTables(result: Thermodynamics): string[] {
  const levels = result.levels.filter(({ reliable = true }) => reliable);
  const curves = result.curves.filter(({ reliable = true }) => reliable);
  if (levels.length === 0) return [];
  const density = someOf(levels, MOST_ROWS.levels).map(
    ({ energy, lnG, error, count, andAbove }) => [
      `${andAbove ? '≥ ' : ''}${energy}`,
      withError(lnG, error),
      ...(count ? [grouped(count)] : []),
    ],
  );
  const averages = someOf(curves, MOST_ROWS.curves).map((point) => [
    String(point.temperature),
    ...(['energy', 'heatCapacity', 'radiusOfGyration', 'groundStateProbability'] as const).map(
      (name) => withError(point[name], point[`${name}Error`]),
    ),
  ]);
  const tables = [
    [['Energy', 'ln g', ...(levels[0].count ? ['Conformations'] : [])], ...density],
    [['T', 'Mean energy', 'Heat capacity', 'Rg', 'P(ground)'], ...averages],
  ];
  return tables
    .filter(({ length }) => length > 1)
    .flatMap((rows) => [
      '',
      ...textTable(rows, 0)
        .trimEnd()
        .split('\n')
        .map((line) => `  ${line}`),
    ]);
}
