// The thermometer corrects the temperatures of annealing with guests. It measures the share of
// slides from shared sites that a cycle accepts. If that share is too low the next cycle is warmer,
// and if too high, colder.

/** The part of a cycle in which slides are counted. */
const COUNTED = { from: 0.3, to: 0.9 };
/** Added to both counts, so that a few slides move the temperatures little. */
const PRIOR_SLIDES = 20;
/** A long chain anneals best when warmer, so the share that is aimed for is up to this much higher. */
const LONG_CHAINS = { moreAccepted: 0.3, halfwayResidues: 600 };

export const WARMTH = { least: 0.5, most: 2.5 };

export interface Thermometer {
  /** What the tuning's temperatures are multiplied by. */
  warmth: number;
  slidesTried: number;
  slidesAccepted: number;
}

export function isCounted(fractionOfCycle: number): boolean {
  return fractionOfCycle > COUNTED.from && fractionOfCycle < COUNTED.to;
}

/**
 * The corrected warmth, with the counts reset. `acceptance` is the share of accepted slides that
 * suits a short chain.
 */
export function nextThermometer(
  { warmth, slidesTried, slidesAccepted }: Thermometer,
  acceptance: number,
  residues: number,
): Thermometer {
  const longness = residues / (residues + LONG_CHAINS.halfwayResidues);
  const wanted =
    acceptance * (1 + LONG_CHAINS.moreAccepted * longness) * slidesTried + PRIOR_SLIDES;
  const next = warmth * Math.sqrt(wanted / (slidesAccepted + PRIOR_SLIDES));
  return {
    warmth: Math.max(WARMTH.least, Math.min(next, WARMTH.most)),
    slidesTried: 0,
    slidesAccepted: 0,
  };
}
