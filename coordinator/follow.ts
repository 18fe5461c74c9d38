// Follows a job or batch for a client.

import { InputError } from '../shared/errors.js';
import { nextTurn } from '../shared/pacing.js';
import type { Following } from '../shared/plumbing/transport/links.js';
import { FULL_MESSAGE_BYTES, statusBytes } from '../shared/plumbing/transport/message-size.js';
import type { JobStatus, Update } from '../shared/science/jobs/job-status.js';
import type { Coordinator } from './coordinator.js';
import { statusOf } from './status.js';

const UPDATE_EVERY_MS = 200;

/** The results of a job or batch in their order, until the last or until `signal` aborts. */
export async function* followJobs(
  coordinator: Coordinator,
  id: string,
  { cursor = 0, signal }: Following = {},
): AsyncGenerator<Update> {
  const { queue } = coordinator;
  const jobIds = queue.jobIdsOf(id);
  const batch = queue.batch(id);
  let next = jobIds.findLastIndex((jobId) => (queue.entry(jobId)?.order ?? 0) <= cursor) + 1;
  const upcoming = (): ReturnType<typeof queue.entry> => {
    for (; next < jobIds.length; next++) {
      const entry = queue.entry(jobIds[next]);
      if (!entry) {
        throw new InputError(
          `job ${jobIds[next]} was deleted before its result was fetched; watch again for the others`,
        );
      }
      if (entry.order > cursor) return entry;
    }
    return undefined;
  };
  do {
    const results: JobStatus[] = [];
    let entry = upcoming();
    for (let bytes = 0; entry?.endedAt && bytes < FULL_MESSAGE_BYTES; entry = upcoming()) {
      const status = await statusOf(coordinator, entry.id);
      // It has been resumed meanwhile.
      if (status.state !== 'ended') break;
      results.push(status);
      bytes += statusBytes(status);
      cursor = entry.order;
    }
    const jobs = jobIds.length;
    const ended = jobs - (batch?.unfinished ?? Number(entry !== undefined));
    const current = entry && (await statusOf(coordinator, entry.id));
    yield { results, cursor, jobs, ended, current };
    if (!entry) return;
    if (upcoming()?.endedAt === 0 && !signal?.aborted) {
      await nextLook(coordinator, entry.id, signal);
    } else await nextTurn();
  } while (!signal?.aborted);
}

function nextLook(
  { queue: { ends } }: Coordinator,
  jobId: string,
  signal?: AbortSignal,
): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      ends.off(jobId, wake);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, UPDATE_EVERY_MS);
    ends.on(jobId, wake);
    signal?.addEventListener('abort', wake);
  });
}
