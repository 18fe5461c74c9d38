import { fromMillionths } from '../../shared/science/model/energy-model.js';
import { compactCount, formatSeconds, shorten } from '../../shared/text.js';
import type { JobStatus } from '../../shared/science/search/job-status.js';
import { isInteractive, showLiveLine, tell } from './output.js';

/** Plain lines come further apart as a run goes on, so that days of them stay readable. */
const PLAIN_GAP = { leastSeconds: 1, mostSeconds: 300, ofElapsed: 0.2 };

function secondsLeft({ spec: { limits }, seconds, intervals, evaluations }: JobStatus): number {
  const remaining = (limit: number | undefined, done: number): number =>
    limit === undefined ? Infinity : (seconds * (limit - done)) / done;
  return Math.max(
    0,
    Math.min(
      (limits.seconds ?? Infinity) - seconds,
      remaining(limits.intervals, intervals),
      remaining(limits.evaluations, evaluations),
    ),
  );
}

function describe(status: JobStatus): string {
  const { state, intervals, best, evaluations, seconds } = status;
  if (state === 'queued') return 'queued behind other jobs';
  if (intervals === 0) return state === 'waiting' ? 'waiting' : 'starting';
  const left = secondsLeft(status);
  return [
    `best ${fromMillionths(best[0].energy)}`,
    `${compactCount(evaluations / seconds)} evaluations/s`,
    formatSeconds(seconds),
    ...(Number.isFinite(left) ? [`${formatSeconds(left)} left`] : []),
    ...(state === 'waiting' ? ['waiting'] : []),
  ].join(', ');
}

/** Shows one job's statuses: on a live line on a terminal, as plain lines otherwise. */
export function progressShower(): (status: JobStatus) => void {
  let lastNote = '';
  let wasQueued = false;
  let nextLineAt = PLAIN_GAP.leastSeconds;
  return (status) => {
    const name = shorten(status.spec.name, 24);
    if (status.note && status.note !== lastNote) tell(`${name}: ${status.note}`);
    lastNote = status.note;
    const line = `${name}: ${describe(status)}`;
    if (isInteractive) return showLiveLine(line);
    const isNewlyQueued = status.state === 'queued' && !wasQueued;
    wasQueued = status.state === 'queued';
    if (status.seconds < nextLineAt && !isNewlyQueued) return;
    tell(line);
    const gap = Math.max(PLAIN_GAP.leastSeconds, PLAIN_GAP.ofElapsed * status.seconds);
    nextLineAt = status.seconds + Math.min(PLAIN_GAP.mostSeconds, gap);
  };
}
