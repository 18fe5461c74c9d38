// The live page's tables of jobs and of batches.

import { formatSeconds, grouped } from '../../../text.js';
import { signed } from '../figures/markup.js';
import type { JobLine, LiveView } from '../views.js';
import { type Child, html, table } from './dom.js';

const ENDINGS: Record<Exclude<JobLine['stopReason'], ''>, string> = {
  target: 'ended at its target',
  time: 'ended at its time limit',
  intervals: 'ended at its work limit',
  evaluations: 'ended at its work limit',
  stall: 'ended with no more gain',
  frozen: 'ended frozen',
  complete: 'complete',
  cancelled: 'cancelled',
  failed: 'failed',
};

function progressBar(share: number, words: string): Child {
  return html('span', { class: 'progress' }, html('progress', { value: share }), words);
}

export function jobTable({ jobs, job: shown }: LiveView): HTMLElement {
  if (jobs.length === 0) return html('p', { class: 'empty' }, 'No job has been submitted.');
  const rows = jobs.map(
    ({ jobId, name, state, stopReason, kind, residues, energy, seconds, secondsLeft }) => [
      html('a', { href: `#${jobId}`, 'aria-current': String(jobId === shown?.jobId) }, name),
      html(
        'span',
        { class: 'state', 'data-state': stopReason || state },
        stopReason ? ENDINGS[stopReason] : state,
      ),
      kind,
      jobId,
      String(residues),
      energy === undefined ? '–' : signed(energy),
      formatSeconds(seconds),
      secondsLeft === undefined
        ? '–'
        : progressBar(seconds / (seconds + secondsLeft) || 0, formatSeconds(secondsLeft)),
    ],
  );
  return table(['Job', 'State', 'Kind', 'Id', 'Residues', 'Energy', 'Time', 'Time left'], rows);
}

/** By batch: when the page first saw it, and how many of its jobs had ended then. */
const firstSeen = new Map<string, { ms: number; ended: number }>();

/** The time left follows from the pace since the page was opened. */
export function batchTable({ batches }: LiveView): HTMLElement {
  const rows = batches.map(({ batchId, jobs, ended }) => {
    const first = firstSeen.get(batchId) ?? { ms: performance.now(), ended };
    firstSeen.set(batchId, first);
    const secondsEach = (performance.now() - first.ms) / 1000 / (ended - first.ended);
    return [
      batchId,
      progressBar(ended / jobs, `${grouped(ended)} of ${grouped(jobs)}`),
      ended > first.ended ? formatSeconds(secondsEach * (jobs - ended)) : '–',
    ];
  });
  return table(['Batch', 'Ended', 'Time left'], rows);
}
