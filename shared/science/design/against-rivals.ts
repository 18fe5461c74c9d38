// A round of design for a chain whose folds cannot be listed. It repeats a cycle: anneal the
// sequence against the rival folds that are known, then run the search of `fold` to find new
// rivals.

import type { KernelModules, Kernels } from '../kernel/kernel.js';
import { advanceAlone, searchLockstep, startSearch } from '../jobs/population.js';
import { type Conformation, type Fold, isSameShape, shapeOf } from '../model/conformation.js';
import type { Lattice } from '../lattices/lattice.js';
import { fromMillionths } from '../model/energy-model.js';
import { type ProteinSpec, toProtein } from '../model/protein.js';
import { energyOf } from '../model/scorer.js';
import { PAPER_CONSTANTS } from '../search/job-spec.js';
import { ensembleOf } from '../stability/ensemble.js';
import { StabilityOfFolds } from '../stability/stability.js';
import { anneal, byFreeEnergy, contrastOf, type Weigh } from './anneal.js';
import { bestDiverse, type Candidate } from './candidates.js';
import type { Round, RoundResult } from './rounds.js';
import { type Random, randomSequence, randomStream, type Rules } from './rules.js';
import { lowestUnseen } from './unseen-folds.js';

/** The cycles of a round. Later rounds have more. */
const CYCLES = { first: 3, growth: 1.5, most: 30 };
/**
 * For the anneal of a round's first cycle, and of its later cycles. The first rounds get only a
 * part of these.
 */
const EVALUATIONS_PER_RESIDUE = { first: 600, later: 100 };
// Heats and energies are in units of the matrix's contrast.
const HEAT = { first: 0.5, later: 0.12 };
/**
 * The penalty for known rivals that lie less than `margin` above the target. `weight` scales the
 * penalty, and `temperature` smooths its onset.
 */
const KNOWN_RIVALS = { weight: 4, margin: 1.5, temperature: 0.25 };
const RIVALS_OF_A_SEARCH = 30;
/**
 * A limit on the rivals that are remembered, in residues of all together. More would make each
 * anneal too slow.
 */
const MOST_RIVAL_RESIDUES = 20_000;
/** The steps of a search, for each residue. The last search of a round is the evidence for its sequence. */
const SEARCH_STEPS = { ofACycle: 40_000, fromTarget: 4000, last: 500_000 };
const STEPS_OF_AN_INTERVAL = 2000;

export interface Workbench {
  modules: KernelModules;
  kernels: Kernels;
}

/** The lowest folds that the search meets. */
function search(
  protein: ProteinSpec,
  stepsPerResidue: number,
  start: Conformation,
  { kernels }: Workbench,
  random: Random,
): readonly Fold[] {
  const intervals = Math.ceil(stepsPerResidue / STEPS_OF_AN_INTERVAL);
  const { spec, progress } = startSearch(
    {
      ...protein,
      ...{ name: '', description: '', algorithm: 'swarm', firefly: PAPER_CONSTANTS, without: [] },
      seed: Math.floor(2 ** 32 * random()),
      population: 1,
      interval: STEPS_OF_AN_INTERVAL * protein.sequence.length,
      top: RIVALS_OF_A_SEARCH,
      limits: {},
      start,
    },
    1,
  );
  const tools = { kernels, seconds: () => 0 };
  return advanceAlone(searchLockstep, spec, progress, tools, (now) => now.intervals >= intervals)
    .best;
}

/**
 * The cost is the target's energy less that of the lowest unseen fold, plus a penalty for known
 * rivals that come close. The first term makes the target easy for a chain to find. `folds[0]` is
 * the target.
 */
function costAmong(
  folds: readonly Conformation[],
  lattice: Lattice,
  { model }: Rules,
  { modules }: Workbench,
): Weigh {
  const known = new StabilityOfFolds(modules, ensembleOf(modules, lattice, folds));
  const contrast = contrastOf(model);
  const temperature = KNOWN_RIVALS.temperature * contrast;
  const weigh = byFreeEnergy(known, known.native(folds[0]), { model, temperature });
  const { mostContacts } = known.ensemble.circuit;
  return (sequences) =>
    weigh(sequences).map((candidate) => {
      const excess = candidate.cost + KNOWN_RIVALS.margin * contrast;
      const smoothed =
        Math.max(0, excess) + temperature * Math.log1p(Math.exp(-Math.abs(excess) / temperature));
      const lead =
        lowestUnseen(candidate.kinds, model, lattice, mostContacts) -
        fromMillionths(candidate.energy);
      return { ...candidate, cost: KNOWN_RIVALS.weight * smoothed - lead };
    });
}

/** The sequence of `template` is ignored. */
export function roundAgainstRivals(
  template: ProteinSpec,
  { number, seed, target, rules }: Round,
  bench: Workbench,
): RoundResult {
  const random = randomStream(seed, number);
  const specOf = (kinds: Uint8Array): ProteinSpec => ({
    ...template,
    sequence: Array.from(kinds, (kind) => rules.model.alphabet[kind]).join(''),
  });
  const chain = toProtein(specOf(rules.example));
  const { lattice } = chain;
  const residues = chain.kinds.length;
  const unfolded = new Uint8Array(0);
  /** The known rivals by shape. The most recently useful come last. */
  const rivals = new Map<string, Conformation>();
  const remember = (conformation: Conformation): void => {
    const shape = shapeOf(lattice, conformation);
    rivals.delete(shape);
    rivals.set(shape, conformation);
  };
  const weighing = (): Weigh => costAmong([target, ...rivals.values()], lattice, rules, bench);

  /** Adds the rivals that a search finds. True if a search from an unfolded chain ended at the target. */
  const challenge = (kinds: Uint8Array, steps: number): boolean => {
    const protein = { ...chain, kinds };
    const threats = [...rivals.values()]
      .map((conformation) => ({ conformation, energy: energyOf(protein, conformation) }))
      .sort((a, b) => a.energy - b.energy);
    const afresh = search(specOf(kinds), steps, unfolded, bench, random);
    const nearby = search(specOf(kinds), SEARCH_STEPS.fromTarget, target, bench, random);
    for (const { conformation } of [
      ...threats.slice(0, RIVALS_OF_A_SEARCH),
      ...afresh,
      ...nearby,
    ]) {
      remember(conformation);
    }
    for (const [shape] of rivals) {
      if (rivals.size <= Math.max(4 * RIVALS_OF_A_SEARCH, MOST_RIVAL_RESIDUES / residues)) break;
      rivals.delete(shape);
    }
    return isSameShape(lattice, afresh[0].conformation, target);
  };

  const cycles = Math.ceil(Math.min(CYCLES.most, CYCLES.first * CYCLES.growth ** number));
  const challenged: { kinds: Uint8Array; isReached: boolean }[] = [];
  let kinds = randomSequence(rules, random);
  const share = Math.min(1, 2 ** (number - 3));
  let evaluations = 0;
  challenge(kinds, SEARCH_STEPS.fromTarget);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const when = cycle === 0 ? 'first' : 'later';
    const plan = {
      start: kinds,
      evaluations: Math.ceil(share * EVALUATIONS_PER_RESIDUE[when] * residues),
      heat: HEAT[when],
    };
    [{ kinds }] = bestDiverse(anneal(weighing(), rules, plan, random), 1, 0);
    evaluations += plan.evaluations;
    challenged.push({ kinds, isReached: challenge(kinds, SEARCH_STEPS.ofACycle) });
  }

  const judge = (tried: typeof challenged): Candidate[] =>
    weighing()(tried.map((one) => one.kinds)).map((candidate, at) => ({
      ...candidate,
      isReached: tried[at].isReached,
    }));
  const [best] = bestDiverse(judge(challenged), 1, 0);
  const isReached = challenge(best.kinds, SEARCH_STEPS.last);
  return {
    candidates: judge([{ kinds: best.kinds, isReached }]),
    evaluations,
  };
}
