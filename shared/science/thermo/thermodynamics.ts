// Thermodynamics, and how this folder fits together. docs/thermo.md describes the method. Both ways
// to the density of states end in this file, which makes the result that users see.
//
//   sampled (../jobs/thermo.ts)                  enumerated (../jobs/enumeration.ts)
//     ground-count.ts  counts the lowest level     exact-sums.ts  sums by temperature
//     sampler.ts       one member's interval                |
//     weights.ts       the next weights (transitions.ts)    |
//     density.ts       ln g, its errors, and doubts         |
//               |                                           |
//               +----------> thermodynamics.ts <------------+
//                              curves.ts       averages by temperature, and peaks
//                              reliability.ts  where the curves can be trusted
//
// levels.ts sorts energies into levels for both, and check.ts refuses a job that cannot be run.

import { type Fold, toMoves } from '../model/conformation.js';
import { fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import {
  type Averages,
  averagesOf,
  type CurvePoint,
  curvePoint,
  rounded,
  scanOf,
  type Summit,
  summitsOf,
  temperaturesOf,
} from './curves.js';
import type { State } from './density.js';
import { type Bins, binsOf, isBinned, startOf } from './levels.js';
import { reliableFrom } from './reliability.js';

export interface Level {
  energy: number;
  /**
   * The logarithm of the number of conformations, with the first residue fixed and no symmetry
   * removed.
   */
  lnG: number;
  error: number;
  /** Only if energies are binned. */
  meanEnergy?: number;
  /** Only if every conformation was enumerated. */
  count?: string;
  /** Only on a last level that also holds every higher energy. */
  andAbove?: true;
  /** Only on a level that was reached too seldom for its ln g, or its error, to be believed. */
  reliable?: false;
}

/** A conformation whose energy is near the mean at that temperature. */
export interface TypicalFold {
  temperature: number;
  energy: number;
  moves: string;
}

export interface Peak extends Summit {
  below: TypicalFold;
  above: TypicalFold;
}

export interface Thermodynamics {
  converged: boolean;
  /** Why the result has not converged. */
  doubts: string[];
  /**
   * The curves hold from this temperature up. It is 0 once the samples raise no doubts, and absent
   * while the curves hold nowhere.
   */
  reliableFrom?: number;
  /** Only if energies are binned. */
  binWidth?: number;
  levels: Level[];
  curves: (CurvePoint & Pick<Level, 'reliable'>)[];
  /** Only those at temperatures where the curves hold. */
  peaks: Peak[];
}

export interface Density {
  states: readonly State[];
  errors?: readonly number[];
  counts?: readonly string[];
  /** For the jackknife: the states again, each time without one of the groups. */
  replicas?: readonly State[][];
  /** The lowest known fold comes first. */
  examples: readonly Fold[];
  doubts: string[];
  /** While there are doubts: the index of the lowest state that can be believed. */
  firstReliable?: number;
  /** Only if the lowest folds were counted, whether or not they were sampled too. */
  groundLnG?: number;
  /** Exact averages, for an enumeration whose levels are bins. */
  averages?: Averages;
  lowestOfOverflow?: number;
}

/** A typical fold is taken this factor colder and hotter than its peak. */
const BESIDE_A_PEAK = 1.4;

/**
 * A last bin that overflows starts to matter once its energy is less than this many times the
 * temperature.
 */
const FROZEN_OUT = 30;

const STORED_AS_BINS =
  'this stored run kept only bins, so its curves may be off by several per cent; run it again';

/** The temperatures between which bins are fine enough for the curves, and the doubts that say so. */
function rangeOfBins(
  { unit, width, start, levels, overflows, scale }: Bins,
  states: readonly State[],
  hottest: number,
): { from: number; to: number; doubts: string[] } {
  const last = fromMillionths(start + (levels - 2) * width);
  const isReached = overflows && states.at(-1)?.level === levels - 1 && FROZEN_OUT * hottest > last;
  const from = width > unit && width > scale.contrast ? fromMillionths(width) : 0;
  const to = isReached ? rounded(last / FROZEN_OUT, 2) : Infinity;
  const doubts = [
    from > 0 ? `the bins are so wide that the curves are rough below T = ${from}` : [],
    isReached
      ? `energies from ${last} up share one bin, so the curves are wrong above T = ${to}`
      : [],
  ];
  return { from, to, doubts: doubts.flat() };
}

/** Where the curves hold, for people to read. */
export function reachOf({ reliableFrom: coldest }: Pick<Thermodynamics, 'reliableFrom'>): string {
  return coldest === undefined ? 'hold at no temperature yet' : `hold from T = ${coldest} up`;
}

export function nothingYet(doubt: string): Thermodynamics {
  return { converged: false, doubts: [doubt], levels: [], curves: [], peaks: [] };
}

/** No level has less than one conformation, so an estimate that is clearly below that says nothing. */
function isPossible({ lnG, error, reliable }: Level): boolean {
  return reliable !== false || lnG + 2 * error >= 0;
}

function levelsOf(bins: Bins, density: Density): Level[] {
  const { states, errors, counts, firstReliable = 0, lowestOfOverflow } = density;
  const lastStart = fromMillionths(lowestOfOverflow ?? startOf(bins, 0, bins.levels - 1));
  const levels = states.map(({ level, label, lnG, meanEnergy }, at): Level => {
    const isOverflow = bins.overflows && level === bins.levels - 1;
    return {
      energy: isOverflow ? lastStart : label,
      lnG: Number(lnG.toFixed(9)),
      error: rounded(errors?.[at] ?? 0, 3),
      ...(bins.width > bins.unit && !isOverflow && { meanEnergy: rounded(meanEnergy) }),
      ...(counts && { count: counts[at] }),
      ...(isOverflow && { andAbove: true }),
      ...(at < firstReliable && { reliable: false }),
    };
  });
  return levels.filter(isPossible);
}

export function thermodynamicsOf(
  protein: Protein,
  density: Density,
  asked?: readonly number[],
): Thermodynamics {
  const { states, counts, examples, firstReliable } = density;
  const bins = binsOf(protein);
  const temperatures = temperaturesOf(protein, asked);
  const scan = scanOf(protein, temperatures);
  const byLevels = averagesOf(states);
  const averages = density.averages ?? byLevels;
  const replicas = (density.replicas ?? []).map(averagesOf);
  const ofBins = density.averages
    ? { from: 0, to: Infinity, doubts: [] }
    : rangeOfBins(bins, states, Math.max(...temperatures));
  const doubts = [...density.doubts, ...ofBins.doubts];
  const ground = { meanEnergy: fromMillionths(examples[0].energy), lnG: density.groundLnG ?? 0 };
  const candidates = scan.map((temperature) => rounded(temperature, 2));
  const ofSamples =
    firstReliable === undefined
      ? 0
      : reliableFrom(states, firstReliable, ground, averages, candidates);
  const coldest = ofSamples === undefined ? undefined : Math.max(ofSamples, ofBins.from);
  const holds = (temperature: number): boolean =>
    temperature >= (coldest ?? Infinity) && temperature <= ofBins.to;
  const typicalAt = (temperature: number): TypicalFold => {
    const mean = byLevels(temperature).energy;
    const miss = ({ energy }: Fold): number => Math.abs(fromMillionths(energy) - mean);
    const { energy, conformation } = examples.reduce((best, fold) =>
      miss(fold) < miss(best) ? fold : best,
    );
    return {
      temperature: rounded(temperature, 3),
      energy: fromMillionths(energy),
      moves: toMoves(protein.lattice, conformation),
    };
  };
  const hasOnlyBins = counts && isBinned(bins) && !density.averages;
  return {
    converged: doubts.length === 0 && !hasOnlyBins,
    doubts: hasOnlyBins ? [...doubts, STORED_AS_BINS] : doubts,
    ...(coldest !== undefined && { reliableFrom: coldest }),
    ...(bins.width > bins.unit && { binWidth: fromMillionths(bins.width) }),
    levels: levelsOf(bins, density),
    curves: temperatures.map((temperature) => ({
      ...curvePoint(averages, replicas, temperature),
      ...(!holds(temperature) && { reliable: false }),
    })),
    peaks: summitsOf(averages, replicas, scan)
      .filter(({ temperature }) => holds(temperature))
      .map((summit) => ({
        ...summit,
        below: typicalAt(summit.temperature / BESIDE_A_PEAK),
        above: typicalAt(summit.temperature * BESIDE_A_PEAK),
      })),
  };
}
