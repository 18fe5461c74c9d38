import type { JobService } from '../shared/plumbing/transport/links.js';
import type { Update } from '../shared/science/jobs/job-status.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';

/**
 * Submits jobs that are of no use to anyone else, and follows them to their ends. An abort cancels
 * them and goes on to their results. A caller that leaves early cancels them too.
 */
export async function* runJobs(
  service: JobService,
  specs: readonly JobSpec[],
  signal?: AbortSignal,
): AsyncGenerator<Update> {
  const { batchId } = await service.submit(specs);
  let cursor = 0;
  let isSettled = false;
  try {
    for await (const update of service.follow(batchId, { signal })) {
      cursor = update.cursor;
      isSettled = !update.current;
      yield update;
    }
    if (isSettled) return;
    isSettled = true;
    await service.cancel(batchId);
    yield* service.follow(batchId, { cursor });
  } finally {
    // Why the caller left matters more than whether this works.
    if (!isSettled) await service.cancel(batchId).catch(() => undefined);
  }
}
