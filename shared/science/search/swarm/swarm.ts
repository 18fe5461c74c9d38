// Swarm, the default search. A population of members works in intervals, with a barrier after each.
// `prepare` makes the function that advances one member through an interval, and `regroup` is the
// barrier. division.ts chooses the methods for a job, and intervals.ts the length of an interval.
//
// In an interval either every member grows or every member anneals, as contest.ts decides:
//
//   in the interval                                     at the barrier
//   growth.ts                                           beam-sharing.ts shares out the best beams
//   annealing.ts ─┬─ threading.ts, if there is a core   selection.ts copies bright members
//                 └─ then guests.ts or tempering.ts     over dim members
//
// Three things cross a barrier:
//
//   memory     a member's own state      | beam, if the job has growth | annealing's state |
//   feedback   member to barrier         the fields of NO_FEEDBACK
//   advice     barrier to all members    | threading's share of the steps | the contest's state |

import type { Kernels } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import { type Protein, toProtein } from '../../model/protein.js';
import type { Advance, Algorithm, Guidance, Member, Outcome, Regrouping } from '../algorithm.js';
import type { SearchSpec } from '../job-spec.js';
import { MemoryReader, MemoryWriter, type NumbersNamed, plainMemoryLimit } from '../memory.js';
import { prepareAnnealing } from './annealing.js';
import { beamBytes, beamPlan, longestPass } from './beam-plan.js';
import { shareBeams } from './beam-sharing.js';
import { type Contest, contestAfter, contestDuring, contestIn, numbersOf } from './contest.js';
import { type Division, divisionOf } from './division.js';
import { BEAM_FIELDS, Growth, NO_BEAM, type StoredBeam } from './growth.js';
import { stepsOfInterval } from './intervals.js';
import { chooseCopies, UNRANKED } from './selection.js';
import { Tempering } from './tempering.js';
import { nextThreadingShare, threadingShareIn } from './threading-share.js';
import { Turn } from './turn.js';

/** The fields that a member reports to the barrier, each with its value for "nothing to report". */
const NO_FEEDBACK = {
  threadedEnergy: Number.MAX_VALUE,
  // The member's brightness (selection.ts).
  league: UNRANKED.league,
  energy: UNRANKED.energy,
  // For the contest: the lowest energy that the round's method reached, and whether the member's
  // anneal is in overtime.
  lowest: 0,
  isEnding: 0,
  cutoff: Number.MAX_VALUE,
};
type Feedback = NumbersNamed<(keyof typeof NO_FEEDBACK)[]>;

/** The length of annealing's first round in the contest, in steps for each residue. */
const SHORTEST_ANNEAL = 1200;
/**
 * A short chain's results vary widely between rounds, so a close contest goes to the method that
 * usually wins: guests over growth, and growth over tempering. Close means within `residues` / the
 * chain's length of the energy, and at most `most`.
 */
const DOUBT = { residues: 6, most: 0.04 };
const LEAST_FITTED_RESIDUES = 80;

const jobs = new WeakMap<SearchSpec, { protein: Protein; division: Division }>();

/** A job's protein and division. They are cached, because the coordinator asks at every barrier. */
function jobOf(spec: SearchSpec): { protein: Protein; division: Division } {
  let job = jobs.get(spec);
  if (!job) {
    const protein = toProtein(spec);
    jobs.set(spec, (job = { protein, division: divisionOf(spec, protein) }));
  }
  return job;
}

/**
 * Reads the numbers in the order of NO_FEEDBACK. The fields are spelt out for speed: a barrier
 * reads them for every member.
 */
function feedbackIn({ feedback }: Outcome): Feedback {
  return {
    threadedEnergy: feedback[0] ?? NO_FEEDBACK.threadedEnergy,
    league: feedback[1] ?? NO_FEEDBACK.league,
    energy: feedback[2] ?? NO_FEEDBACK.energy,
    lowest: feedback[3] ?? NO_FEEDBACK.lowest,
    isEnding: feedback[4] ?? NO_FEEDBACK.isEnding,
    cutoff: feedback[5] ?? NO_FEEDBACK.cutoff,
  };
}

/**
 * The contest between growth and annealing in this interval. Undefined for a job without growth.
 */
function contestOf(spec: SearchSpec, guidance: Guidance): Contest | undefined {
  const { protein, division } = jobOf(spec);
  if (!division.hasGrowth) return undefined;
  return contestDuring(contestIn(guidance.advice.slice(1)), guidance, {
    shortestAnneal: SHORTEST_ANNEAL * protein.kinds.length,
    longestPass: longestPass(protein, guidance),
    favour:
      (division.hasGuests ? 1 : -1) * Math.min(DOUBT.most, DOUBT.residues / protein.kinds.length),
  });
}

function beamIn(memory: Uint8Array): StoredBeam {
  return new MemoryReader(memory).next(BEAM_FIELDS) ?? NO_BEAM;
}

function withBeam(memory: Uint8Array, { numbers, bytes }: StoredBeam): Uint8Array {
  const reader = new MemoryReader(memory);
  reader.next(BEAM_FIELDS);
  return new MemoryWriter().add(BEAM_FIELDS, numbers, bytes).finish(reader.rest());
}

function prepare(spec: SearchSpec, protein: Protein, kernels: Kernels): Advance {
  const { division } = jobOf(spec);
  const tempering = new Tempering(spec, protein, kernels, division);
  const anneal = prepareAnnealing(spec, protein, kernels, tempering, division);
  const growth = division.hasGrowth && new Growth(protein, kernels, tempering, division);

  const advance = (member: Member, turn: Turn): [Fold, Uint8Array, Partial<Feedback>] => {
    const contest = contestOf(spec, turn.guidance);
    if (growth && contest?.isGrowing) {
      const {
        beam,
        fold,
        cutoff = NO_FEEDBACK.cutoff,
      } = growth.takeTurn(beamIn(member.memory), contest, turn);
      // The member's fold is annealing's state, so a grown fold replaces it only if the member has
      // none yet.
      const isTaken = fold && member.conformation.length === 0;
      return [
        isTaken ? fold : member,
        withBeam(member.memory, beam),
        { cutoff, lowest: fold?.energy ?? 0 },
      ];
    }
    const [reader, writer] = [new MemoryReader(member.memory), new MemoryWriter()];
    if (contest) {
      reader.next(BEAM_FIELDS);
      writer.add(BEAM_FIELDS, NO_BEAM.numbers);
    }
    const { stepsLeft } = contest ?? turn.guidance;
    const { fold, brightness, threadedEnergy, isEnding } = anneal(
      member,
      { reader, writer },
      turn,
      stepsLeft,
    );
    return [
      fold,
      writer.finish(),
      { ...brightness, threadedEnergy, lowest: turn.lowestAnnealed, isEnding: Number(isEnding) },
    ];
  };

  return (member, guidance) => {
    const turn = new Turn(spec, protein, guidance, member.index);
    const [{ conformation, energy }, memory, feedback] = advance(member, turn);
    return {
      member: { index: member.index, conformation, energy, memory },
      evaluations: turn.evaluations,
      finds: turn.takeFinds(),
      feedback: Object.values({ ...NO_FEEDBACK, ...feedback }),
    };
  };
}

function sharedBeams(outcomes: readonly Outcome[], cutoffs: readonly number[]): Member[] {
  return shareBeams(cutoffs).map(({ member: index, source, part, parts }) => {
    const { member } = outcomes[index];
    const { numbers, bytes } = beamIn(outcomes[source].member.memory);
    return {
      ...member,
      memory: withBeam(member.memory, { numbers: { ...numbers, part, parts }, bytes }),
    };
  });
}

function regroup(
  spec: SearchSpec,
  guidance: Guidance,
  outcomes: readonly Outcome[],
  best: Fold,
): Regrouping {
  const feedback = outcomes.map(feedbackIn);
  const contest = contestOf(spec, guidance);
  const attracts = !spec.without.includes('attraction');
  const report = {
    steps: guidance.steps,
    lowest: Math.min(...feedback.map(({ lowest }) => lowest)),
  };
  const common = { sbest: best, isFrozen: false };

  if (contest?.isGrowing) {
    const { goal: depth } = beamPlan(jobOf(spec).protein, contest, guidance);
    const cutoffs = feedback.map(({ cutoff }) =>
      cutoff === NO_FEEDBACK.cutoff ? Infinity : cutoff,
    );
    // No member has a beam once the pass has reached the chain's end.
    const isDone = cutoffs.every((cutoff) => cutoff === Infinity);
    const after = contestAfter(contest, { ...report, depth, isDone });
    const advice = [threadingShareIn(guidance), ...numbersOf(after)];
    return { ...common, advice, replacements: attracts ? sharedBeams(outcomes, cutoffs) : [] };
  }

  const threaded = feedback.map(({ threadedEnergy }) => threadedEnergy);
  const isDone =
    (contest?.stepsLeft ?? 0) <= guidance.steps && !feedback.every(({ isEnding }) => isEnding);
  return {
    ...common,
    advice: [
      nextThreadingShare(spec, guidance, threaded, best),
      ...(contest ? numbersOf(contestAfter(contest, { ...report, depth: 0, isDone })) : []),
    ],
    replacements: (attracts ? chooseCopies(feedback) : []).map(({ original, replaced }) => ({
      ...outcomes[original].member,
      index: replaced,
    })),
  };
}

export const swarm: Algorithm = {
  // Two members a thread give threading some that follow Sbest and some that do not. One is enough
  // where growth or guests do most of the work.
  defaultPopulation: (spec, threads) => {
    const { hasGuests, hasGrowth, isCoreAll, pattern } = jobOf(spec).division;
    return (hasGrowth || (hasGuests && (!pattern || isCoreAll)) ? 1 : 2) * threads;
  },
  defaultSteps: (spec, interval, population) => {
    const { hasGuests, hasGrowth } = jobOf(spec).division;
    const residues = spec.sequence.length;
    return stepsOfInterval(interval, { residues, population, hasGuests, hasGrowth });
  },
  // Threading's trials, and the anneals of a short chain, are over too soon for the limit to matter.
  fitsToLimit: (spec) => {
    const { hasGuests, hasGrowth, pattern } = jobOf(spec).division;
    return hasGrowth || (spec.sequence.length >= LEAST_FITTED_RESIDUES && (hasGuests || !pattern));
  },
  memoryLimit: (spec, population) =>
    plainMemoryLimit(spec.sequence.length) +
    (jobOf(spec).division.hasGrowth ? beamBytes(population) : 0),
  // Thousands of copies of a wide beam would not fit in a checkpoint.
  inherited: (spec, memory) =>
    jobOf(spec).division.hasGrowth ? withBeam(memory, NO_BEAM) : memory,
  prepare,
  regroup,
};
