// The phases of a sampling job, and what happens in an interval of each:
//
//   search --> count the lowest folds, where that is possible --> sample
//
// The coordinator knows the phase from the job's progress. A thread knows it from the advice.

import type { Kernels } from '../kernel/kernel.js';
import type { Advance, Guidance, Outcome } from '../search/algorithm.js';
import type { JobSpec } from '../search/job-spec.js';
import {
  beginCount,
  checkCounted,
  countingAdvice,
  isCounting,
  isCountingAdvice,
  prepareCounter,
  withCounted,
} from '../thermo/ground-count.js';
import { binsOf } from '../thermo/levels.js';
import { adviceOf, areOrders, prepareSampler, samplesIn } from '../thermo/sampler.js';
import { beginSampling, ordersOf, type Sampling, withSamples } from '../thermo/weights.js';
import { hasStalled, proteinOf, searchLockstep } from './population.js';
import { type ThermoProgress, withExamples } from './thermo-estimate.js';

const SEARCH = {
  stepsPerResidueSquared: 20,
  leastSteps: 10_000,
  mostSteps: 500_000,
  mostIntervals: 100,
};
/** Early intervals are short, because the weights change at each barrier. */
const STEPS = { firstPerResidue: 500, growth: 0.15, most: 1_500_000 };

const searchSpecs = new WeakMap<JobSpec, JobSpec>();

export function searchSpecOf(spec: JobSpec): JobSpec {
  const steps = SEARCH.stepsPerResidueSquared * spec.sequence.length ** 2;
  // Selection and a shared beam would make copies, and the errors need members that are independent.
  const own = searchSpecs.get(spec) ?? {
    ...spec,
    without: ['attraction', 'growth'],
    interval: Math.max(SEARCH.leastSteps, Math.min(steps, SEARCH.mostSteps)),
  };
  searchSpecs.set(spec, own);
  return own;
}

function stepsOf({ interval, sequence }: JobSpec, { intervals }: Sampling): number {
  return (
    interval ||
    Math.round(
      Math.min(
        STEPS.most,
        STEPS.firstPerResidue * sequence.length * (1 + STEPS.growth * intervals),
      ),
    )
  );
}

/** A phase as the coordinator sees it, in one interval. */
interface Phase {
  guidance(): Guidance;
  pass(outcomes: readonly Outcome[], seconds: number): ThermoProgress;
}

function searching(spec: JobSpec, before: ThermoProgress): Phase {
  return {
    guidance: () => searchLockstep.guidance(searchSpecOf(spec), before),
    pass(outcomes, seconds) {
      const { progress } = searchLockstep.pass(searchSpecOf(spec), before, outcomes, seconds);
      const isOver = hasStalled(spec, progress) || progress.intervals >= SEARCH.mostIntervals;
      const [protein, ground] = [proteinOf(spec), progress.best[0].energy];
      const sampling = isOver
        ? {
            ...beginSampling(binsOf(protein), ground, outcomes.length),
            groundCount: beginCount(protein, ground),
          }
        : undefined;
      return { ...progress, sampling, examples: [] };
    },
  };
}

/** What differs between counting and sampling. `ground` is the lowest energy that is known. */
interface Measurement {
  advice(): number[];
  addUp(feedbacks: number[][], ground: number): Sampling;
}

function measurementOf(spec: JobSpec, sampling: Sampling): Measurement {
  const protein = proteinOf(spec);
  const { groundCount } = sampling;
  if (isCounting(groundCount)) {
    return {
      advice: () => countingAdvice(groundCount),
      addUp: (feedbacks) => ({
        ...sampling,
        groundCount: withCounted(protein, groundCount, feedbacks),
      }),
    };
  }
  return {
    advice: () => adviceOf(ordersOf(sampling)),
    addUp(feedbacks, ground) {
      const bins = binsOf(protein);
      const samples = feedbacks.map((own) => samplesIn(own, bins));
      return withSamples(bins, sampling, samples, stepsOf(spec, sampling), ground);
    },
  };
}

function measuring(spec: JobSpec, before: ThermoProgress, sampling: Sampling): Phase {
  const measurement = measurementOf(spec, sampling);
  return {
    guidance: () => ({
      interval: before.intervals,
      steps: stepsOf(spec, sampling),
      stepsLeft: 0,
      population: before.members.length,
      sbest: before.sbest,
      bar: before.sbest.energy,
      advice: measurement.advice(),
    }),
    pass(outcomes, seconds) {
      const sbest = outcomes
        .flatMap(({ finds }) => finds)
        .reduce((best, fold) => (fold.energy < best.energy ? fold : best), before.best[0]);
      const members = outcomes.map(({ member }) => member);
      return {
        ...before,
        intervals: before.intervals + 1,
        evaluations: outcomes.reduce(
          (sum, { evaluations }) => sum + evaluations,
          before.evaluations,
        ),
        seconds: before.seconds + seconds,
        members,
        sbest,
        best: [sbest],
        sampling: measurement.addUp(
          outcomes.map(({ feedback }) => feedback),
          sbest.energy,
        ),
        examples: withExamples(spec, before.examples, members, sbest.energy),
      };
    },
  };
}

export function phaseOf(spec: JobSpec, progress: ThermoProgress): Phase {
  const { sampling } = progress;
  return sampling ? measuring(spec, progress, sampling) : searching(spec, progress);
}

function phaseNameIn(advice: readonly number[]): 'search' | 'count' | 'sample' {
  if (isCountingAdvice(advice)) return 'count';
  return areOrders(advice) ? 'sample' : 'search';
}

/** Returns the function that advances one member, in whichever phase. */
export function preparePhases(spec: JobSpec, kernels: Kernels): Advance {
  const advances = {
    search: searchLockstep.prepare(searchSpecOf(spec), kernels),
    sample: prepareSampler(spec.seed, proteinOf(spec), kernels),
    count: prepareCounter(proteinOf(spec), kernels),
  };
  return (member, guidance) => advances[phaseNameIn(guidance.advice)](member, guidance);
}

/**
 * Checks the feedback of a count or a sample, and returns the outcome without it. The search's
 * feedback is left for the usual checks.
 */
export function withoutMeasurements(
  spec: JobSpec,
  memberIndex: number,
  outcome: Outcome,
  { advice }: Guidance,
): Outcome {
  const phase = phaseNameIn(advice);
  if (phase === 'search') return outcome;
  if (phase === 'count') checkCounted(advice, memberIndex, outcome.feedback);
  else samplesIn(outcome.feedback, binsOf(proteinOf(spec)));
  return { ...outcome, feedback: [] };
}
