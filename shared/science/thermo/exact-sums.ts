// Exact curves of a chain whose levels are bins. A matrix can give millions of distinct energies, which
// are too many to keep. So each piece of the enumeration weighs its own energies at every temperature
// that the result needs, and the pieces' sums are added up.

import type { ExactKernel } from '../kernel/kernel.js';
import { fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { type Averages, averagesFrom, QUANTITIES, scanOf, temperaturesOf } from './curves.js';
import { binsOf, levelOf } from './levels.js';

/**
 * The sums for each temperature. They add up the Boltzmann weight: alone, and times the energy
 * above the ground state, its square, n² Rg², and the squared end-to-end distance.
 */
const FIELDS = 5;
/**
 * The kernel's table is emptied once it has more rows than this. It holds 524,288, and one stint
 * adds at most 150,000.
 */
const MOST_ROWS = 150_000;
/**
 * Energies more than this many kT above the ground state are skipped. Even 10¹⁹ conformations there
 * would add nothing.
 */
const NEGLIGIBLE = 100;
/** How many of the scan's temperatures are used to interpolate between two of them. */
const INTERPOLATED = 8;

export interface ExactSums {
  /**
   * FIELDS sums for each temperature of the curves, and then for each temperature of the scan for
   * peaks.
   */
  values: readonly number[];
  /** The lowest energy in the last level, if that level overflows and has any conformation. */
  lowestOfOverflow?: number;
}

function allTemperatures(protein: Protein, asked?: readonly number[]): number[] {
  const temperatures = temperaturesOf(protein, asked);
  return [...temperatures, ...scanOf(protein, temperatures)];
}

export function countOfValues(protein: Protein, asked?: readonly number[]): number {
  return FIELDS * allTemperatures(protein, asked).length;
}

export function addedSums(a: ExactSums | undefined, b: ExactSums): ExactSums {
  const lowest = Math.min(a?.lowestOfOverflow ?? Infinity, b.lowestOfOverflow ?? Infinity);
  return {
    values: b.values.map((value, at) => value + (a?.values[at] ?? 0)),
    lowestOfOverflow: lowest < Infinity ? lowest : undefined,
  };
}

/** Moves the kernel's rows of energies into the sums of one piece. */
export class PieceSums {
  private readonly temperatures: number[];
  private readonly values: number[];
  private lowestOfOverflow?: number;

  constructor(
    private readonly kernel: ExactKernel,
    private readonly protein: Protein,
    private readonly ground: number,
    asked?: readonly number[],
  ) {
    this.temperatures = allTemperatures(protein, asked);
    this.values = new Array<number>(FIELDS * this.temperatures.length).fill(0);
    kernel.calls.openEnergies();
  }

  /** Call between the kernel's stints. */
  makeRoom(): void {
    if (this.kernel.calls.energyRowCount() > MOST_ROWS) this.drain();
  }

  finish(): ExactSums {
    this.drain();
    return { values: this.values, lowestOfOverflow: this.lowestOfOverflow };
  }

  private drain(): void {
    const { calls } = this.kernel;
    const bins = binsOf(this.protein);
    const rows = Float64Array.from(
      new BigInt64Array(calls.memory.buffer, calls.energyRowsAddress(), 4 * calls.energyRowCount()),
      Number,
    );
    calls.forgetEnergies();
    for (let row = 0; row < rows.length; row += 4) {
      if (bins.overflows && levelOf(bins, this.ground, rows[row]) === bins.levels - 1) {
        this.lowestOfOverflow = Math.min(rows[row], this.lowestOfOverflow ?? Infinity);
      }
      rows[row] = fromMillionths(rows[row] - this.ground);
    }
    this.temperatures.forEach((temperature, at) =>
      weighedSums(rows, temperature).forEach(
        (sum, field) => (this.values[FIELDS * at + field] += sum),
      ),
    );
  }
}

function weighedSums(rows: Float64Array, temperature: number): number[] {
  let [total, above, squares, gyration, ends] = [0, 0, 0, 0, 0];
  for (let row = 0; row < rows.length; row += 4) {
    const excess = rows[row];
    if (excess > NEGLIGIBLE * temperature) continue;
    const weight = Math.exp(-excess / temperature);
    total += weight * rows[row + 1];
    above += weight * rows[row + 1] * excess;
    squares += weight * rows[row + 1] * excess * excess;
    gyration += weight * rows[row + 2];
    ends += weight * rows[row + 3];
  }
  return [total, above, squares, gyration, ends];
}

/** Lagrange's polynomial through the nearest points of the scan, in the logarithm of the temperature. */
function interpolated(
  scan: readonly number[],
  exact: Averages,
  temperature: number,
): ReturnType<Averages> {
  const place = Math.log(temperature / scan[0]) / Math.log(scan[1] / scan[0]);
  const first = Math.max(
    0,
    Math.min(Math.ceil(place) - INTERPOLATED / 2, scan.length - INTERPOLATED),
  );
  const nodes = Array.from({ length: INTERPOLATED }, (_, at) => first + at);
  const shareOf = (node: number): number =>
    nodes.reduce(
      (share, other) => (other === node ? share : (share * (place - other)) / (node - other)),
      1,
    );
  const averages = { ...exact(scan[first]) };
  for (const name of QUANTITIES) {
    averages[name] = nodes.reduce((sum, node) => sum + shareOf(node) * exact(scan[node])[name], 0);
  }
  return averages;
}

export function exactAverages(
  protein: Protein,
  ground: { energy: number; conformations: number },
  { values }: ExactSums,
  asked?: readonly number[],
): Averages {
  const temperatures = allTemperatures(protein, asked);
  const squaredBond = Math.round(protein.lattice.bondLength ** 2);
  const exact: Averages = (temperature) => {
    const start = FIELDS * temperatures.indexOf(temperature);
    const [total, above, squares, gyration, ends] = values.slice(start, start + FIELDS);
    return averagesFrom(temperature, ground.energy, -ground.energy / temperature, {
      ...{ total, above, squares, ground: ground.conformations },
      gyration: gyration / protein.kinds.length ** 2 / squaredBond,
      ends: ends / squaredBond,
    });
  };
  const scan = scanOf(protein, temperaturesOf(protein, asked));
  const averages: Averages = (temperature) =>
    temperatures.includes(temperature)
      ? exact(temperature)
      : interpolated(scan, exact, temperature);
  return Object.assign(averages, { isExact: true });
}
