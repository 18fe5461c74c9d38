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
  converged,
  levels,
  curves,
  peaks,
}: Thermodynamics): [name: string, content: string][] {
  const optional = (['meanEnergy', 'count', 'andAbove'] as const).filter((column) =>
    levels.some((level) => column in level),
  );
  const sides = peaks.map((peak) => ({
    ...peak,
    below: peak.below.moves,
    above: peak.above.moves,
  }));
  const marked = <Row extends object>(rows: readonly Row[]): (Row & { reliable: boolean })[] =>
    rows.map((row) => ({ reliable: true, ...row }));
  const mark = converged ? [] : (['reliable'] as const);
  return [
    ['levels.csv', tableOf(['energy', 'lnG', 'error', ...optional, ...mark], marked(levels))],
    [
      'curves.csv',
      tableOf(
        ['temperature', ...QUANTITIES.flatMap((name) => [name, `${name}Error` as const]), ...mark],
        marked(curves),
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
