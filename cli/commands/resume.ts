import type { Job } from '../../coordinator/job.js';
import { StateDirectory } from '../../coordinator/storage/state-directory.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { withCleanup } from '../../shared/lifetime.js';
import { stopReasonOf } from '../../shared/science/search/progress.js';
import { quote } from '../../shared/text.js';
import { followJobs } from '../follow-jobs.js';
import { threadsOf } from '../../library/job-service.js';
import { startLocalJobs } from '../../library/local-jobs.js';
import { foldersFor } from '../result-files.js';
import { stopSignal } from '../signals.js';
import { hasLimit, limitsOf } from '../../library/specs.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';

/** New limits replace the old ones together. The old target stays until it is met. */
function withNewLimits(job: Job, settings: Settings): Job {
  if (job.stopReason === 'cancelled' || (!hasLimit(settings) && settings.target === undefined)) {
    return job;
  }
  const given = limitsOf(settings);
  const target = given.target ?? (job.stopReason === 'target' ? undefined : job.spec.limits.target);
  const spec = {
    ...job.spec,
    limits: { ...(hasLimit(settings) ? given : job.spec.limits), target },
  };
  return { ...job, spec, stopReason: stopReasonOf(spec, job.progress) ?? '' };
}

export async function resume([directory]: string[], settings: Settings): Promise<void> {
  const place = quote(directory, 200);
  if (StateDirectory.jobIds(directory).length === 0) {
    throw new InputError(
      `${place} holds no checkpoint; only a "firefold fold --out" on one machine can be resumed, but "fold --start" takes any fold`,
    );
  }
  await withCleanup(async (defer) => {
    const store = await StateDirectory.open(directory);
    defer(() => store.close());
    const restored = store.load(TROUBLE_LOG).map((job) => withNewLimits(job, settings));
    if (restored.length < StateDirectory.jobIds(directory).length) {
      throw new InputError(
        `a job in ${place} has no whole checkpoint; restore its files from a backup, or remove them`,
      );
    }
    if (restored.every(({ stopReason }) => stopReason)) {
      tell(
        'the run has reached its limits, which count from its start; give a longer --time to go on',
      );
    }
    const stop = stopSignal();
    const service = await startLocalJobs({
      threads: threadsOf(settings),
      store,
      restored,
      log: TROUBLE_LOG,
    });
    defer(() => service.close());
    const jobs = await service.list();
    const folders = foldersFor(
      directory,
      jobs.map(({ spec }) => spec.name),
    );
    await followJobs(service, settings, { jobIds: jobs.map(({ jobId }) => jobId), folders, stop });
  });
}
