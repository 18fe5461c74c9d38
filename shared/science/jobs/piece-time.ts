// Wall time in a job whose pieces run side by side. A unit is told the job's seconds when it is
// leased. It answers with that number plus its own seconds, so the highest answer is the wall time.

import { type Piece, shareOf } from '../exact/pieces.js';
import type { JobSpec } from '../search/job-spec.js';
import type { Tally } from '../search/progress.js';
import type { Outlook } from './findings.js';
import { fieldsIn, numberIn } from './json.js';
import type { UnitTools } from './kind.js';
import { unitSeconds } from './population.js';

/**
 * Returns a function that says whether a unit's time is up. `leasedAt` is the job's seconds at its
 * lease.
 */
export function pieceClock({ limits }: JobSpec, leasedAt: number, tools: UnitTools): () => boolean {
  const allowed = Math.min(unitSeconds(leasedAt), (limits.seconds ?? Infinity) - leasedAt);
  return () => tools.seconds() >= allowed;
}

export function secondsAfterPiece({ seconds }: Tally, answer: unknown): number {
  return Math.max(seconds, numberIn(fieldsIn(answer).seconds));
}

export function outlookOf(pieces: readonly Piece[], seconds: number): Outlook {
  return { done: Math.max(0, 1 - pieces.reduce((sum, piece) => sum + shareOf(piece), 0)), seconds };
}
