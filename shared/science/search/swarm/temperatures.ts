// Estimates the temperatures over which a protein folds, from the contacts that it can make. Only
// arithmetic that gives the same result on every CPU is used here: no pow, exp or log.

import type { PossibleContacts } from './contacts.js';

export interface TemperatureRange {
  hot: number;
  cold: number;
}

/** In millionths, as energies are. */
export interface EnergyScale {
  /** The mean of the ordinary contacts. */
  mean: number;
  /**
   * How much the ordinary contacts differ, which is the unit of temperature: 0.66 for hp, about 0.5
   * for mj and about 1.4 for berrera.
   */
  contrast: number;
}

export interface EnergyScales {
  fine: EnergyScale;
  /**
   * Present only if some attractions are far stronger than most: the scale on which those strong
   * attractions are ordinary.
   */
  coarse?: EnergyScale;
}

/**
 * Contacts are clamped to these multiples of the median attraction, and are then called ordinary.
 * The limit for repulsions is lower, because a chain can simply avoid them.
 */
const ORDINARY = { attraction: 6, repulsion: 3 };
/**
 * The most weight that a pair of kinds gets, so that common pairs do not drown out a rarer one such
 * as H–H.
 */
const COMMON_PAIR = 0.05;

/**
 * A chain whose mean contact repels must be colder to fold. Its contrast is lowered by `perMean`
 * times the mean, but keeps at least the share `least`.
 */
const REPELLING = { perMean: 1.2, least: 0.25 };

/**
 * An attraction over this many times the median calls for a coarse scale. No published matrix has
 * one so strong.
 */
const FAR_STRONGER = 10;
/**
 * Factors that lower both ends of the coarse range, because the strongest contacts are few and
 * other contacts lie between the two scales.
 */
const COARSE = { hot: 0.6, cold: 0.33 };

interface Contact {
  energy: number;
  weight: number;
}

function meanOf(contacts: readonly Contact[], value: (energy: number) => number): number {
  let total = 0;
  let sum = 0;
  for (const { energy, weight } of contacts) {
    total += weight;
    sum += weight * value(energy);
  }
  return sum / (total || 1);
}

/** `contacts` are in order of energy. Without any attraction, the weakest repulsion stands in. */
function medianAttraction(contacts: readonly Contact[]): number {
  const attractive = contacts.filter(({ energy }) => energy < 0);
  let left = attractive.reduce((sum, { weight }) => sum + weight, 0) / 2;
  const median = attractive.find(({ weight }) => (left -= weight) <= 0);
  return Math.abs((median ?? contacts.find(({ energy }) => energy > 0))?.energy ?? 1);
}

/** `possible` are in order of energy, and `typical` is the size of a typical attraction. */
function scaleAround(possible: readonly Contact[], typical: number): EnergyScale {
  const [lowest, highest] = [-ORDINARY.attraction * typical, ORDINARY.repulsion * typical];
  const ordinary = possible.map(({ energy, weight }) => ({
    energy: Math.max(lowest, Math.min(energy, highest)),
    weight: Math.min(weight, COMMON_PAIR),
  }));
  const mean = meanOf(ordinary, (energy) => energy);
  const squared = (energy: number): number => (energy - mean) * (energy - mean);
  // The fourth moment lets a few strong contacts, such as H–H, set the scale.
  const fourthMoment = meanOf(ordinary, (energy) => squared(energy) * squared(energy));
  const spread = Math.sqrt(fourthMoment / (meanOf(ordinary, squared) || 1));
  // Where all contacts are alike, only their number counts.
  if (spread < 1) return { mean, contrast: typical / 2 };
  const cooled = spread - REPELLING.perMean * Math.max(0, mean);
  return { mean, contrast: Math.max(cooled, REPELLING.least * spread) };
}

export function energyScales({ energies, weights }: PossibleContacts): EnergyScales {
  const possible = weights
    .flatMap((row, a) => row.map((weight, b) => ({ energy: energies[a][b], weight })))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => a.energy - b.energy);
  const median = medianAttraction(possible);
  const fine = scaleAround(possible, median);
  const strongest = -(possible.at(0)?.energy ?? 0);
  if (strongest <= FAR_STRONGER * median) return { fine };
  return { fine, coarse: scaleAround(possible, strongest / ORDINARY.repulsion) };
}

/**
 * The temperature ranges for tempering, whose chain cannot pass through itself and so freezes as
 * soon as it is dense. `hot` and `cold` are per unit of contrast.
 */
export function temperingRanges(
  { hot, cold }: TemperatureRange,
  { fine, coarse }: EnergyScales,
): { fine: TemperatureRange; coarse?: TemperatureRange } {
  const rangeAt = (scale: number): TemperatureRange => ({ hot: hot * scale, cold: cold * scale });
  // A strong mean attraction makes the chain collapse long before its contacts' differences show.
  const collapse = -fine.mean / 2;
  if (!coarse && collapse < 2 * fine.contrast) {
    return { fine: rangeAt(Math.max(fine.contrast, collapse)) };
  }
  const { hot: melt, cold: set } = rangeAt(Math.max(coarse?.contrast ?? 0, collapse));
  return {
    fine: rangeAt(fine.contrast),
    coarse: { hot: melt * COARSE.hot, cold: set * COARSE.cold },
  };
}

/** The temperature a `fraction` of the way from hot to cold, on a nearly geometric scale. */
export function between({ hot, cold }: TemperatureRange, fraction: number): number {
  const from = 1 / Math.sqrt(Math.sqrt(hot));
  const root = from + (1 / Math.sqrt(Math.sqrt(cold)) - from) * fraction;
  return 1 / (root * root * root * root);
}
