// The range over which a protein folds, estimated from its contact energies alone.
// Only arithmetic that is exact on every CPU is used here: no pow, exp or log.

import { contactEnergy } from '../../model/energy-model.js';
import type { LatticeName } from '../../model/lattice.js';
import type { Protein } from '../../model/protein.js';

export interface TemperatureRange {
  hot: number;
  cold: number;
}

/** The scale is 0.66 for hp, about 0.6 for mj and about 1 for berrera. */
const RANGE_PER_SCALE: Record<LatticeName, TemperatureRange> = {
  cubic: { hot: 0.58, cold: 0.39 },
  fcc: { hot: 1.2, cold: 0.32 },
  square: { hot: 0.55, cold: 0.35 },
};

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** In millionths, as energies are. */
export function foldingRange({ model, kinds, lattice }: Protein): TemperatureRange {
  const present = [...new Set(kinds)].sort((a, b) => a - b);
  const contacts = present.flatMap((a) => present.map((b) => contactEnergy(model, a, b)));
  const average = mean(contacts);
  // The fourth moment lets a few strong contacts, such as H–H, set the scale.
  const squares = contacts.map((contact) => (contact - average) * (contact - average));
  const contrast = Math.sqrt(mean(squares.map((square) => square * square)) / (mean(squares) || 1));
  const scale = Math.max(contrast, Math.abs(average) / 2, 1);
  const { hot, cold } = RANGE_PER_SCALE[lattice.name];
  return { hot: hot * scale, cold: cold * scale };
}

/** The temperature a `fraction` of the way from hot to cold, on a nearly geometric scale. */
export function between({ hot, cold }: TemperatureRange, fraction: number): number {
  const [from, to] = [hot, cold].map((temperature) => 1 / Math.sqrt(Math.sqrt(temperature)));
  const root = from + (to - from) * fraction;
  return 1 / (root * root * root * root);
}
