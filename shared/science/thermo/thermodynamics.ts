// What a density of states comes to, in the units that users see.

import { type Fold, toMoves } from '../model/conformation.js';
import { fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import {
  averagesAt,
  type CurvePoint,
  curvePoint,
  rounded,
  type Summit,
  summitsOf,
  temperaturesOf,
} from './curves.js';
import type { State } from './density.js';
import { type Bins, binsOf } from './levels.js';

export interface Level {
  energy: number;
  /** Of the number of conformations, with the first residue fixed and no symmetry removed. */
  lnG: number;
  error: number;
  /** Only if energies are binned. */
  meanEnergy?: number;
  /** Only if they were all counted. */
  count?: string;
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
  /** Why not. */
  doubts: string[];
  /** Only if energies are binned. */
  binWidth?: number;
  levels: Level[];
  curves: CurvePoint[];
  peaks: Peak[];
}

export interface Density {
  states: readonly State[];
  errors?: readonly number[];
  counts?: readonly string[];
  /** Each without one of the groups. */
  replicas?: readonly State[][];
  examples: readonly Fold[];
  doubts: string[];
}

/** A typical fold is taken this factor colder and hotter than its peak. */
const BESIDE_A_PEAK = 1.4;

/** How many times its energy the last bin may be above a temperature before it starts to count. */
const FROZEN_OUT = 30;

function doubtsOfBins(
  { unit, width, start, levels, overflows, scale }: Bins,
  states: readonly State[],
  hottest: number,
): string[] {
  const last = fromMillionths(start + (levels - 2) * width);
  const isReached = overflows && states.at(-1)?.level === levels - 1 && FROZEN_OUT * hottest > last;
  return [
    width > unit && width > scale.contrast
      ? `the bins are so wide that the curves are rough below T = ${fromMillionths(width)}`
      : [],
    isReached
      ? `energies from ${last} up share one bin, so the curves are wrong above T = ${rounded(last / FROZEN_OUT, 2)}`
      : [],
  ].flat();
}

export function nothingYet(doubt: string): Thermodynamics {
  return { converged: false, doubts: [doubt], levels: [], curves: [], peaks: [] };
}

export function thermodynamicsOf(
  protein: Protein,
  density: Density,
  asked?: readonly number[],
): Thermodynamics {
  const { states, errors, counts, replicas = [], examples } = density;
  const bins = binsOf(protein);
  const { unit, width } = bins;
  const temperatures = temperaturesOf(protein, asked);
  const doubts = [...density.doubts, ...doubtsOfBins(bins, states, Math.max(...temperatures))];
  const typicalAt = (temperature: number): TypicalFold => {
    const mean = averagesAt(states, temperature).energy;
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
  return {
    converged: doubts.length === 0,
    doubts,
    ...(width > unit && { binWidth: fromMillionths(width) }),
    levels: states.map(({ label, lnG, meanEnergy }, at) => ({
      energy: label,
      lnG: Number(lnG.toFixed(9)),
      error: rounded(errors?.[at] ?? 0, 3),
      ...(width > unit && { meanEnergy: rounded(meanEnergy) }),
      ...(counts && { count: counts[at] }),
    })),
    curves: temperatures.map((temperature) => curvePoint(states, replicas, temperature)),
    peaks: summitsOf(protein, states, replicas, temperatures).map((summit) => ({
      ...summit,
      below: typicalAt(summit.temperature / BESIDE_A_PEAK),
      above: typicalAt(summit.temperature * BESIDE_A_PEAK),
    })),
  };
}
