// The default search, and how its parts fit. division.ts chooses the methods for a job.
//
// In an interval, either every member grows (growth.ts) or every member anneals (annealing.ts), as
// contest.ts decides. After growth, the barrier shares the beams out (beam-sharing.ts). After
// annealing, it copies bright members over dim ones (selection.ts).
//
// A member's memory is its beam, if the job has growth, and then what annealing remembers. The advice
// is threading's share of the steps, and then the state of the contest.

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

/** What a member tells the barrier, when it has nothing to say. */
const NO_FEEDBACK = {
  threadedEnergy: Number.MAX_VALUE,
  // Its brightness.
  league: UNRANKED.league,
  energy: UNRANKED.energy,
  // For the contest: the lowest fold that the round's method made, and whether its anneal is in overtime.
  lowest: 0,
  isEnding: 0,
  cutoff: Number.MAX_VALUE,
};
type Feedback = NumbersNamed<(keyof typeof NO_FEEDBACK)[]>;

/** In steps for each residue. */
const SHORTEST_ANNEAL = 1200;
/**
 * The rounds of a short chain scatter widely. Within this share of the energy, the contest goes to the
 * method that usually wins: guests rather than growth, and growth rather than tempering.
 */
const DOUBT = { residues: 6, most: 0.04 };
const LEAST_FITTED_RESIDUES = 80;

const jobs = new WeakMap<SearchSpec, { protein: Protein; division: Division }>();

/** Remembered, because the coordinator asks at every barrier. */
function jobOf(spec: SearchSpec): { protein: Protein; division: Division } {
  let job = jobs.get(spec);
  if (!job) {
    const protein = toProtein(spec);
    jobs.set(spec, (job = { protein, division: divisionOf(spec, protein) }));
  }
  return job;
}

/** In the order of NO_FEEDBACK. It is spelt out because a barrier reads it for every member. */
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

/** Undefined for a job without growth. */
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
      // The member's own fold belongs to annealing, which may not have begun.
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
  // Threading needs members that follow Sbest and members that do not, unless guests do most of the work.
  defaultPopulation: (spec, threads) => {
    const { hasGuests, hasGrowth, isCoreAll, pattern } = jobOf(spec).division;
    return (hasGrowth || (hasGuests && (!pattern || isCoreAll)) ? 1 : 2) * threads;
  },
  defaultSteps: (spec, interval, population) =>
    stepsOfInterval(interval, {
      residues: spec.sequence.length,
      population,
      ...jobOf(spec).division,
    }),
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
