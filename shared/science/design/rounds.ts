// Design, and how its parts fit. A design is a series of rounds, each longer than the one before and
// independent of it, so threads can share them and a replay needs only their number. Within the reach of
// enumeration a round is one anneal (anneal.ts). Beyond it, anneals alternate with searches for rival
// folds (against-rivals.ts). The best sequences of all rounds are then picked (candidates.ts).

import type { Conformation } from '../model/conformation.js';
import type { StabilityOfFolds } from '../stability/stability.js';
import { anneal, byFreeEnergy, contrastOf, polish } from './anneal.js';
import { bestDiverse, type Candidate } from './candidates.js';
import { randomSequence, randomStream, type Rules } from './rules.js';

export interface Round {
  number: number;
  seed: number;
  target: Conformation;
  rules: Rules;
  top: number;
}

export interface RoundResult {
  candidates: Candidate[];
  /** The sequences that it weighed. */
  evaluations: number;
}

const EVALUATIONS_PER_RESIDUE = { first: 8, growth: 1.4, most: 500 };
const FIRST_HEAT = 0.3;
/**
 * The temperature of a second anneal, in units of the matrix's contrast. It is so cold that only
 * the lowest rivals count.
 */
const COLD = 0.25;

export function exactRound(
  folds: StabilityOfFolds,
  { number, seed, target, rules, top }: Round,
): RoundResult {
  const random = randomStream(seed, number);
  const native = folds.native(target);
  const { first, growth, most } = EVALUATIONS_PER_RESIDUE;
  const evaluations = Math.ceil((target.length + 1) * Math.min(most, first * growth ** number));
  const pick = (met: Candidate[]): Candidate[] => bestDiverse(met, top, rules.free.length);
  const start = randomSequence(rules, random);
  const plan = { start, evaluations, heat: FIRST_HEAT };
  const weigh = byFreeEnergy(folds, native, rules);
  const annealed = pick(anneal(weigh, rules, plan, random));
  const polished = polish(weigh, rules, annealed[0], evaluations);
  const candidates = pick([polished.best, ...annealed]);
  const spent = evaluations + polished.evaluations;
  const cold = COLD * contrastOf(rules.model);
  if (candidates[0].gap > 0 || cold >= rules.temperature) return { candidates, evaluations: spent };

  // The most stable sequence of a warm chain can have a rival as low as the target, as is common under HP.
  const colder = pick(
    anneal(byFreeEnergy(folds, native, { ...rules, temperature: cold }), rules, plan, random),
  );
  const sequences = colder.map(({ kinds }) => kinds);
  return {
    candidates: pick([...candidates, ...weigh(sequences)]),
    evaluations: spent + evaluations,
  };
}
