import { QUANTITIES } from '../../science/thermo/curves.js';
import type { Thermodynamics } from '../../science/thermo/thermodynamics.js';
import { type Cell, toCsv } from './csv.js';

function tableOf<Column extends string>(
  columns: readonly Column[],
  rows: readonly Partial<Record<Column, Cell>>[],
): string {
  return toCsv([columns, ...rows.map((row) => columns.map((column) => row[column]))]);
}

/** The columns are the JSON's fields. */
export function thermoTables({
  levels,
  curves,
  peaks,
}: Thermodynamics): [name: string, content: string][] {
  const optional = (['meanEnergy', 'count'] as const).filter((column) =>
    levels.some((level) => column in level),
  );
  const sides = peaks.map((peak) => ({
    ...peak,
    below: peak.below.moves,
    above: peak.above.moves,
  }));
  return [
    ['levels.csv', tableOf(['energy', 'lnG', 'error', ...optional], levels)],
    [
      'curves.csv',
      tableOf(
        ['temperature', ...QUANTITIES.flatMap((name) => [name, `${name}Error` as const])],
        curves,
      ),
    ],
    [
      'peaks.csv',
      tableOf(
        ['temperature', 'temperatureError', 'heatCapacity', 'heatCapacityError', 'below', 'above'],
        sides,
      ),
    ],
  ];
}
