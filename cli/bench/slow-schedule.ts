import type { Benchmark } from '../../shared/plumbing/benchmarks/catalogue.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';

/** About what the paper spends on a cubic 48-mer; with its population, two million steps. */
const EVALUATIONS = 17e6;

/** Each starts just above its model's folding range, and ends just below it, at about 0.2. */
const SCHEDULES: Record<string, { initialTemperature: number; cooling: number }> = {
  'square hp': { initialTemperature: 0.45, cooling: 0.9999996 },
  'cubic hp': { initialTemperature: 0.45, cooling: 0.9999996 },
  'cubic mj': { initialTemperature: 0.38, cooling: 0.9999997 },
  'fcc hp': { initialTemperature: 1, cooling: 0.9999993 },
  'fcc berrera': { initialTemperature: 2.5, cooling: 0.9999988 },
};

export function withSlowSchedule(
  settings: Settings,
  { lattice, energyModel }: Benchmark,
): Settings {
  const maxEvaluations = settings.maxEvaluations ?? EVALUATIONS;
  const schedule = SCHEDULES[`${lattice} ${energyModel}`];
  return { ...settings, ...schedule, algorithm: 'firefly', stopWhenFrozen: false, maxEvaluations };
}
