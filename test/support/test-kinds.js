// Kinds of job that only tests have. They show that a coordinator needs no science but a kind's own.

import { InputError } from '../../dist/shared/errors.js';
import { fold } from '../../dist/shared/science/jobs/fold.js';
import { kindOf as realKindOf } from '../../dist/shared/science/jobs/kinds.js';

/** Adds up the numbers below the seed. A unit is a range, and a long one comes back as two. */
const sum = {
  options: [],
  check: () => {},
  needsThreads: () => false,
  initial: ({ seed }) => ({
    ...{ intervals: 0, evaluations: 0, seconds: 0, best: [{ energy: 0 }], trace: [] },
    total: 0,
    ranges: [[0, seed]],
  }),
  start: (spec) => ({ spec, progress: sum.initial(spec) }),
  pending: (_, { ranges }) => ranges.map((range) => ({ key: String(range), input: range })),
  run(_, [from, to]) {
    const cut = from + Math.ceil((to - from) / 3);
    const answer =
      to - from > 10
        ? {
            total: 0,
            ranges: [
              [from, cut],
              [cut, to],
            ],
          }
        : { total: ((from + to - 1) * (to - from)) / 2, ranges: [] };
    return { answer, evaluations: 1 };
  },
  take(_, progress, key, answer) {
    if (!Array.isArray(answer.ranges)) throw new InputError('it has no ranges');
    const ranges = [...progress.ranges.filter((range) => String(range) !== key), ...answer.ranges];
    return { ...progress, total: progress.total + answer.total, ranges };
  },
  stopReason: (_, { ranges }) => (ranges.length === 0 ? 'target' : undefined),
  trimmed: (progress) => progress,
  untrimmed: (_, progress) => progress,
  toJson: (progress) => progress,
  fromJson: (_, json) => json,
};

function fail() {
  throw new RangeError('planted');
}

const stepless = {
  ...fold.lockstep,
  prepare(spec, kernels) {
    const advance = fold.lockstep.prepare(spec, kernels);
    return (member, guidance) => advance(member, { ...guidance, steps: 1 });
  },
};

const KINDS = {
  sum,
  'takes no steps': { ...fold, lockstep: stepless },
  'fails on agents': { ...fold, run: fail, lockstep: { ...fold.lockstep, prepare: fail } },
  'fails on the coordinator': { ...fold, take: fail, lockstep: { ...fold.lockstep, pass: fail } },
};

export const kindOf = (spec) => KINDS[spec.kind] ?? realKindOf(spec);
