import { findingsOf } from '../../shared/plumbing/formats/job-result.js';
import { isBoundNear, secondsLeft } from '../../shared/plumbing/formats/outlook.js';
import type { Outlook } from '../../shared/science/jobs/findings.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import { lastImprovedOf } from '../../shared/science/search/progress.js';
import { compactCount, formatSeconds, grouped, shorten } from '../../shared/text.js';
import type { JobStatus, Update } from '../../shared/science/jobs/job-status.js';
import { lineShower } from './progress-line.js';
import { largestError } from './thermo-text.js';

function describeOutlook({ done, seconds, energy }: Outlook): string {
  const work = energy === undefined ? 'the search' : `the search at ${fromMillionths(energy)}`;
  const rest =
    done > 0 ? `, which needs roughly ${formatSeconds((seconds * (1 - done)) / done)} more` : '';
  return `${(100 * done).toFixed(done < 0.1 ? 2 : 0)}% of ${work}${rest}`;
}

/** Empty for a job that keeps no trace of its gains, or that gained within the last second. */
function sinceText(status: JobStatus): string {
  const seconds = status.seconds - lastImprovedOf(status);
  const isFold = status.trace.length > 0 && !findingsOf(status).thermo;
  return isFold && seconds >= 1 ? ` for ${formatSeconds(seconds)}` : '';
}

function describe(status: JobStatus): string {
  const { state, intervals, best, evaluations, seconds } = status;
  if (state === 'queued') return 'queued behind other jobs';
  if (intervals === 0) return state === 'waiting' ? 'waiting' : 'starting';
  const left = secondsLeft(status);
  const { energy } = best[0];
  const { bound, outlook, thermo } = findingsOf(status);
  return [
    `best ${fromMillionths(energy)}${sinceText(status)}`,
    ...(bound && (outlook || isBoundNear({ energy, lowerBound: bound.energy }))
      ? [`bound ${fromMillionths(bound.energy)}`]
      : []),
    ...(thermo?.levels.length
      ? [
          `error ${largestError(thermo)}${status.spec.limits.error ? ` (until ${status.spec.limits.error})` : ''}`,
        ]
      : []),
    `${compactCount(evaluations / seconds)} evaluations/s`,
    formatSeconds(seconds),
    ...(Number.isFinite(left) ? [`${formatSeconds(left)} left`] : []),
    ...(outlook ? [describeOutlook(outlook)] : []),
    ...(state === 'waiting' ? ['waiting'] : []),
  ].join(', ');
}

export function progressShower(): (status: JobStatus) => void {
  const show = lineShower();
  let wasQueued = false;
  return (status) => {
    const name = shorten(status.spec.name, 24);
    const isNewlyQueued = status.state === 'queued' && !wasQueued;
    wasQueued = status.state === 'queued';
    show(
      `${name}: ${describe(status)}`,
      status.seconds,
      status.note && `${name}: ${status.note}`,
      isNewlyQueued,
    );
  };
}

/** The time left follows from the pace that this client has seen. */
export function batchProgressShower(): (update: Update, current: JobStatus) => void {
  const show = lineShower();
  const startedAt = performance.now();
  let endedAtStart: number | undefined;
  let secondsToLastEnd = 0;
  let lastEnded = 0;
  return ({ jobs, ended }, current) => {
    const seconds = (performance.now() - startedAt) / 1000;
    endedAtStart ??= ended;
    if (ended !== lastEnded) secondsToLastEnd = seconds;
    lastEnded = ended;
    const seen = ended - endedAtStart;
    const left = Math.max(0, (secondsToLastEnd * (jobs - endedAtStart)) / seen - seconds);
    const outlook =
      seen > 0
        ? `${formatSeconds(left)} left`
        : `${shorten(current.spec.name, 24)}: ${describe(current)}`;
    const note = current.state === 'ended' ? '' : current.note;
    show(
      `${grouped(ended)} of ${grouped(jobs)} records, ${formatSeconds(seconds)}, ${outlook}`,
      seconds,
      note,
    );
  };
}
