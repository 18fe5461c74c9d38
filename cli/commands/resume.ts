import type { Job } from '../../coordinator/job.js';
import { StateDirectory } from '../../coordinator/storage/state-directory.js';
import { threadsOf } from '../../library/job-service.js';
import { startLocalJobs } from '../../library/local-jobs.js';
import { hasLimit, limitsOf } from '../../library/kinds.js';
import { InputError } from '../../shared/errors.js';
import { withCleanup } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { kindOf } from '../../shared/science/jobs/kinds.js';
import { quote } from '../../shared/text.js';
import { reopenOutput } from '../output/directory.js';
import { showResults } from '../show-results.js';
import { stopSignal } from '../signals.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';

/** New limits replace the old ones together. The old target stays until it is met. */
function limitsFor({ spec, stopReason }: Job, settings: Settings): Job['spec']['limits'] {
  const given = limitsOf(settings, spec);
  const isSettled = settings.target !== undefined || stopReason === 'target';
  const { target } = isSettled ? given : spec.limits;
  const optimal = isSettled ? settings.target === 'optimal' : spec.limits.optimal;
  return { ...(hasLimit(settings) ? given : spec.limits), target, optimal };
}

/** A job that failed is tried again. Undefined if the job stays as it is. */
function reopened(job: Job, settings: Settings): Job | undefined {
  const hasNewLimits = hasLimit(settings) || settings.target !== undefined;
  const neverStarted = job.stopReason !== '' && !job.progress;
  if (
    neverStarted ||
    job.stopReason === 'cancelled' ||
    !(hasNewLimits || job.stopReason === 'failed')
  ) {
    return undefined;
  }
  const spec = { ...job.spec, limits: limitsFor(job, settings) };
  // One that passed no barrier starts afresh, with all of its time.
  const progress = job.progress?.intervals ? job.progress : undefined;
  const stopReason = (progress && kindOf(spec).stopReason(spec, progress)) ?? '';
  const endedAt = stopReason ? job.endedAt || Date.now() : 0;
  return { ...job, spec, progress, stopReason, endedAt, failure: undefined };
}

export async function resume([directory]: string[], settings: Settings): Promise<void> {
  const place = quote(directory, 200);
  if (!StateDirectory.holdsJobs(directory)) {
    throw new InputError(
      `${place} holds no checkpoint; only a run with --out on one machine can be resumed, but "fold --start" takes any fold`,
    );
  }
  await withCleanup(async (defer) => {
    const store = await StateDirectory.open(directory);
    defer(() => store.close());
    if (store.load(TROUBLE_LOG).unreadable > 0 || store.entries.size === 0) {
      throw new InputError(
        `a job in ${place} has no whole checkpoint; restore its files from a backup, or remove them`,
      );
    }
    const entries = [...store.entries.values()].sort((a, b) => a.order - b.order);
    const names: string[] = [];
    const endings = new Set<Job['stopReason']>();
    function* changedJobs(): Generator<Job> {
      for (const { id } of entries) {
        const job = store.read(id);
        names.push(job.spec.name);
        const changed = reopened(job, settings);
        endings.add((changed ?? job).stopReason);
        if (changed) yield changed;
      }
    }
    store.save(changedJobs());
    if (!endings.has('')) {
      tell(
        endings.size === 1 && endings.has('complete')
          ? 'the run is complete'
          : 'the run has reached its limits, which count from its start; give a longer --time to go on',
      );
    }
    const stop = stopSignal();
    const service = await startLocalJobs({ threads: threadsOf(settings), store, log: TROUBLE_LOG });
    defer(() => service.close());
    await showResults(service, {
      ids: [...new Set(entries.map(({ batchId }) => batchId))],
      asJson: settings.json,
      writer: reopenOutput(directory, names),
      jobIds: entries.map(({ id }) => id),
      stop,
    });
  });
}
