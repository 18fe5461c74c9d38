// One member's interval of sampling, and the lists of numbers that go to and from the member:
//
//   advice (`Orders`):     ground, gain, bottom, top, the weight of each level
//   feedback (`Samples`):  descents, tours, chains, the width of a row, a row for each level met

import { InputError } from '../../errors.js';
import type { Kernels } from '../kernel/kernel.js';
import type { Protein } from '../model/protein.js';
import type { Advance } from '../search/algorithm.js';
import { type Bins, binsOf, type Sums, sumsIn } from './levels.js';
import { TRANSITION_FIELDS, type Transitions } from './transitions.js';

/**
 * The moves between two samples, for each residue. Pivots are few: they seldom succeed in a
 * globule, and a coil needs few.
 */
const MIX = { slides: 1, regrowths: 0.4, rebridgings: 0.5, pivots: 0.01 };
/**
 * Regrowth picks its sites as at this temperature, in contrasts. That shapes only the proposals,
 * not the samples. Its longest fragment is `sitesPerLoop` times the lattice's shortest loop.
 */
const REGROWTH = { temperature: 0.5, sitesPerLoop: 2 };
/** The share of the steps that goes to estimating the number of all conformations. */
const GROWTH_SHARE = 0.04;

export interface Orders {
  ground: number;
  /** What a sample adds to its level's weight, within the member and the interval. */
  gain: number;
  /** The lowest level that has been met, and the one with the most conformations. */
  bottom: number;
  top: number;
  weights: readonly number[];
}

export interface Samples {
  /** Passages from the top level to the bottom. */
  descents: number;
  /** By level, the passages from the top level down to it. */
  arrivals: Map<number, number>;
  tours: number;
  /** The whole chains that the tours grew. */
  chains: number;
  sums: Map<number, Sums>;
  /** Only while the weights are being learnt. */
  transitions: Transitions;
}

/** How many numbers come before the weights in advice, and before the rows in feedback. */
const HEAD = 4;
/**
 * The width of a row of feedback: the level, its sums and its arrivals. While the weights are being
 * learnt, its proposals follow.
 */
const ROW = { fixed: 6, learning: 5 + TRANSITION_FIELDS };

export function adviceOf({ ground, gain, bottom, top, weights }: Orders): number[] {
  return [ground, gain, bottom, top, ...weights];
}

/** Whether this advice is for sampling. The advice of swarm, which runs first, is shorter. */
export function areOrders(advice: readonly number[]): boolean {
  return advice.length > HEAD;
}

/** Reads a member's feedback. Throws an InputError if it is malformed. */
export function samplesIn(feedback: readonly number[], { levels }: Bins): Samples {
  const [descents, tours, chains, width] = feedback;
  const sums = new Map<number, Sums>();
  const arrivals = new Map<number, number>();
  const transitions = new Map<number, number[]>();
  let isSound =
    tours > 0 &&
    Object.values(ROW).includes(width) &&
    feedback.length <= HEAD + width * levels &&
    feedback.length > HEAD &&
    (feedback.length - HEAD) % width === 0 &&
    feedback.every((value) => value >= 0 && value < 1e30);
  for (let at = HEAD; isSound && at < feedback.length; at += width) {
    const [level, count, excess, gyration, ends, arrived, ...proposals] = feedback.slice(
      at,
      at + width,
    );
    isSound = Number.isInteger(level) && level < levels && count >= 1;
    sums.set(level, [count, excess, gyration, ends]);
    arrivals.set(level, arrived);
    if (proposals.length > 0) transitions.set(level, [count, ...proposals]);
  }
  if (!isSound) throw new InputError('its samples are malformed');
  return { descents, arrivals, tours, chains, sums, transitions };
}

/**
 * Returns the function that samples one member for one interval. The member's memory is two bytes:
 * the lowest level that it has reached since it was last at the top level.
 */
export function prepareSampler(seed: number, protein: Protein, kernels: Kernels): Advance {
  const bins = binsOf(protein);
  const { lattice, kinds } = protein;
  const mix = Int32Array.from([MIX.slides, MIX.regrowths, MIX.rebridgings, MIX.pivots], (share) =>
    Math.ceil(share * kinds.length),
  );
  const coldness = 1 / (REGROWTH.temperature * bins.scale.contrast);
  const longest = REGROWTH.sitesPerLoop * lattice.shortestLoop;
  return ({ index, conformation, memory }, { interval, steps, bar, advice }) => {
    const kernel = kernels.sampling(protein);
    const { calls } = kernel;
    const [ground, gain, bottom, top, ...weights] = advice;
    calls.seedStream(seed, index, interval);
    const tours = Math.ceil((GROWTH_SHARE * steps) / (2 * lattice.neighbours * kinds.length));
    const chains = calls.growTours(tours, 1 / lattice.connectiveConstant);

    kernel.load(conformation);
    calls.forgetLowest();
    calls.defineLevels(ground, bins.start, bins.width, bins.levels);
    kernel.write(calls.weightsAddress(), Float64Array.from(weights.slice(0, bins.levels)));
    kernel.write(calls.mixAddress(), mix);
    const reachedBefore = memory.length === 2 ? Math.min(256 * memory[0] + memory[1], top + 1) : 0;
    const reached = calls.sample(steps, gain, coldness, longest, top, reachedBefore);
    const arrivals = kernel.words(calls.arrivalsAddress(), bins.levels);
    const width = gain > 0 ? ROW.learning : ROW.fixed;
    const span = width - ROW.fixed;
    const proposals = new Float64Array(
      calls.memory.buffer,
      calls.proposalsAddress(),
      span * bins.levels,
    );
    const rows = sumsIn(kernel, bins).flatMap(([level, sums]) => [
      level,
      ...sums.map(Number),
      arrivals[level],
      ...proposals.subarray(span * level, span * (level + 1)),
    ]);
    return {
      member: { index, ...kernel.chain(), memory: Uint8Array.of(reached >> 8, reached) },
      evaluations: calls.takeEvaluations(),
      finds: calls.lowestEnergy() < bar ? [kernel.lowest()] : [],
      feedback: [arrivals[bottom], tours, chains, width, ...rows],
    };
  };
}
