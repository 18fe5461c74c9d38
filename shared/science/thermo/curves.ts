// Averages by temperature, and the peaks of the heat capacity. Boltzmann's constant is 1.

import { fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import type { State } from './density.js';
import { binsOf } from './levels.js';

export const QUANTITIES = [
  'energy',
  'heatCapacity',
  'entropy',
  'freeEnergy',
  'radiusOfGyration',
  'endToEnd',
  'groundStateProbability',
] as const;
export type Quantity = (typeof QUANTITIES)[number];

/** Each quantity, and its standard error. Lengths are roots of mean squares, in bonds. */
export type CurvePoint = { temperature: number } & Record<Quantity | `${Quantity}Error`, number>;

export interface Summit {
  temperature: number;
  temperatureError: number;
  heatCapacity: number;
  heatCapacityError: number;
}

/**
 * The default temperatures, in units of the matrix's contrast. The hottest grows with the lattice's
 * number of neighbours.
 */
const USUAL = { coldest: 0.12, hottestPerNeighbour: 0.8, count: 80 };
/**
 * Peaks are looked for at `count` temperatures. Their range is `widening` times wider at each end
 * than the default range.
 */
const SCAN = { count: 240, widening: 2 };
/**
 * How far a peak must rise above the saddle between it and a higher peak: a share of the highest
 * peak, and a number of standard errors.
 */
const PROMINENCE = { ofHeight: 0.02, errors: 2 };

/** A level is skipped if the logarithm of its weight is this far below the largest. */
const NEGLIGIBLE = -40;
/**
 * The digits of an exact result. They are fewer than a double has, so that the order of adding up
 * pieces does not show.
 */
const EXACT_DIGITS = 8;

export function rounded(value: number, digits = 7): number {
  return Number(value.toPrecision(digits)) + 0;
}

/** Every quantity at a temperature. */
export interface Averages {
  (temperature: number): Record<Quantity, number>;
  /**
   * True if the averages come from exact sums. They then get more digits, and peaks are located
   * more finely.
   */
  isExact?: boolean;
}

/**
 * Sums over conformations of the Boltzmann weight: alone, times the energy above the lowest, times
 * its square, and times the two squared lengths. `ground` is the weight of the ground state alone.
 */
type WeighedSums = Record<'total' | 'above' | 'squares' | 'gyration' | 'ends' | 'ground', number>;

/** The true weights are e^`logScale` times those in `sums`. */
export function averagesFrom(
  temperature: number,
  lowest: number,
  logScale: number,
  { total, above, squares, gyration, ends, ground }: WeighedSums,
): Record<Quantity, number> {
  const lnZ = logScale + Math.log(total);
  return {
    energy: lowest + above / total,
    heatCapacity: Math.max(0, squares / total - (above / total) ** 2) / temperature ** 2,
    entropy: logScale + lowest / temperature + Math.log(total) + above / total / temperature,
    freeEnergy: -temperature * lnZ,
    radiusOfGyration: Math.sqrt(gyration / total),
    endToEnd: Math.sqrt(ends / total),
    groundStateProbability: ground / total,
  };
}

/** The averages that a density of states gives, with each level taken at its mean energy. */
export function averagesOf(states: readonly State[]): Averages {
  const lowest = states[0].meanEnergy;
  return (temperature) => {
    const largest = states.reduce(
      (most, { lnG, meanEnergy }) => Math.max(most, lnG - meanEnergy / temperature),
      -Infinity,
    );
    const sums = { total: 0, above: 0, squares: 0, gyration: 0, ends: 0, ground: 0 };
    for (const state of states) {
      const exponent = state.lnG - state.meanEnergy / temperature - largest;
      if (exponent < NEGLIGIBLE && state.level > 0) continue;
      const weight = Math.exp(exponent);
      sums.total += weight;
      sums.above += weight * (state.meanEnergy - lowest);
      sums.squares += weight * (state.meanEnergy - lowest) ** 2;
      sums.gyration += weight * state.gyration;
      sums.ends += weight * state.ends;
      if (state.level === 0) sums.ground = weight;
    }
    return averagesFrom(temperature, lowest, largest, sums);
  };
}

/**
 * The jackknife standard error, from estimates that each leave out one group. It is 0 without
 * estimates.
 */
function jackknife(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value / values.length, 0);
  return rounded(
    Math.sqrt(
      values.reduce((sum, value) => sum + (value - mean) ** 2 * (1 - 1 / values.length), 0),
    ),
    3,
  );
}

function geometric(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, at) => from * (to / from) ** (at / (count - 1)));
}

function usualRange(protein: Protein): [number, number] {
  const { mean, contrast } = binsOf(protein).scale;
  const hottest =
    USUAL.hottestPerNeighbour * protein.lattice.neighbours * Math.max(contrast, -mean);
  return [fromMillionths(USUAL.coldest * contrast), fromMillionths(hottest)];
}

/**
 * The temperatures of the curves. `asked` is the first, the last and how many, or empty for the
 * default.
 */
export function temperaturesOf(protein: Protein, asked: readonly number[] = []): number[] {
  if (asked.length === 0) {
    return geometric(...usualRange(protein), USUAL.count).map((value) => rounded(value, 3));
  }
  const [from, to, count] = asked;
  return Array.from({ length: count }, (_, at) =>
    rounded(from + ((to - from) * at) / Math.max(1, count - 1), 10),
  );
}

export function curvePoint(
  averages: Averages,
  replicas: readonly Averages[],
  temperature: number,
): CurvePoint {
  const whole = averages(temperature);
  const others = replicas.map((replica) => replica(temperature));
  const fields = QUANTITIES.flatMap((name) => [
    [name, rounded(whole[name], averages.isExact ? EXACT_DIGITS : undefined)],
    [`${name}Error`, jackknife(others.map((other) => other[name]))],
  ]);
  return { temperature, ...Object.fromEntries(fields) } as CurvePoint;
}

/** Locates a peak: climbs the scan from index `start`, and then takes the top of a parabola. */
function summitFrom(
  averages: Averages,
  scan: readonly number[],
  start: number,
): [temperature: number, height: number] {
  const heightAt = (temperature: number): number => averages(temperature).heatCapacity;
  let at = start;
  for (const step of [1, -1]) {
    while (
      at + step > 0 &&
      at + step < scan.length - 1 &&
      heightAt(scan[at + step]) > heightAt(scan[at])
    ) {
      at += step;
    }
  }
  let temperature = scan[at];
  for (const narrowing of averages.isExact ? [1, 10] : [1]) {
    const ratio = (scan[1] / scan[0]) ** (1 / narrowing);
    const [before, own, after] = [1 / ratio, 1, ratio].map((factor) =>
      heightAt(factor * temperature),
    );
    const offset = (before - after) / (2 * (before - 2 * own + after)) || 0;
    temperature *= ratio ** Math.max(-1, Math.min(offset, 1));
  }
  return [temperature, heightAt(temperature)];
}

/** The temperatures at which peaks are looked for, given those of the curves. */
export function scanOf(protein: Protein, temperatures: readonly number[]): number[] {
  const [coldest, hottest] = usualRange(protein);
  return geometric(
    Math.min(coldest / SCAN.widening, ...temperatures),
    Math.max(hottest * SCAN.widening, ...temperatures),
    SCAN.count,
  );
}

/** The peaks of the heat capacity that stand out from their errors, coldest first. */
export function summitsOf(
  averages: Averages,
  replicas: readonly Averages[],
  scan: readonly number[],
): Summit[] {
  const heights = scan.map((temperature) => averages(temperature).heatCapacity);
  const highest = Math.max(...heights);
  return heights.flatMap((height, at) => {
    if (!(height > heights[at - 1] && height >= heights[at + 1])) return [];
    const saddles = [-1, 1].map((step) => {
      let lowest = at;
      for (let other = at; heights[other] <= height; other += step) {
        if (heights[other] < heights[lowest]) lowest = other;
      }
      return lowest;
    });
    const saddle = heights[saddles[0]] > heights[saddles[1]] ? saddles[0] : saddles[1];
    const riseIn = (own: Averages): number =>
      own(scan[at]).heatCapacity - own(scan[saddle]).heatCapacity;
    const least = Math.max(
      PROMINENCE.ofHeight * highest,
      PROMINENCE.errors * jackknife(replicas.map(riseIn)),
    );
    if (height < highest && riseIn(averages) <= least) return [];
    const [temperature, heatCapacity] = summitFrom(averages, scan, at);
    const others = replicas.map((replica) => summitFrom(replica, scan, at));
    return {
      temperature: rounded(temperature, 5),
      temperatureError: jackknife(others.map(([own]) => own)),
      heatCapacity: rounded(heatCapacity),
      heatCapacityError: jackknife(others.map(([, own]) => own)),
    };
  });
}
