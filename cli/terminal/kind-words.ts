// How the terminal speaks of each kind of job.

import type { ExactSpec } from '../../shared/science/jobs/exact.js';
import { type KindId, kindIdOf } from '../../shared/science/jobs/kinds.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import type { StopReason } from '../../shared/science/search/progress.js';

interface KindWords {
  verb: string;
  /** For a kind whose seed and members matter: what is said before them. */
  method?(spec: JobSpec): string[];
  /** What it ends with, if no limit comes first. */
  goal?(spec: JobSpec): string | undefined;
  /** What a stop reason means, where that is not plain. */
  remarks?: Partial<Record<StopReason | '', string>>;
}

const WORDS: Record<KindId, KindWords> = {
  fold: {
    verb: 'folding',
    method: ({ algorithm }) => [algorithm],
    goal: ({ limits }) => (limits.optimal ? 'a proof' : undefined),
  },
  exact: {
    verb: 'solving',
    goal: ({ count }: ExactSpec) => (count ? 'the count is complete' : 'a proof'),
    remarks: { target: 'the optimum is proven, but the chain is too long to count or list folds' },
  },
  thermo: { verb: 'sampling', method: () => [] },
  enumeration: { verb: 'solving', goal: () => 'the count is complete' },
};

export function wordsFor(spec: JobSpec): KindWords {
  return WORDS[kindIdOf(spec)];
}
