import type { Settings } from '../shared/plumbing/config/schema.js';
import { EnvironmentError } from '../shared/errors.js';
import { toJobView } from '../shared/plumbing/page/views.js';
import type { JobService } from '../shared/plumbing/transport/links.js';
import { writeResultFiles } from './result-files.js';
import { tell } from './terminal/output.js';
import { progressShower } from './terminal/progress.js';
import { printResult } from './terminal/result-text.js';

export interface Following {
  jobIds: readonly string[];
  /** Per job, where its files go. */
  folders?: readonly string[];
  stop: AbortSignal;
}

/** Shows each job's progress and then its result. Returns the jobs that `stop` left unfinished. */
export async function followJobs(
  service: JobService,
  { json }: Settings,
  following: Following,
): Promise<string[]> {
  const { jobIds, folders, stop } = following;
  let failure: EnvironmentError | undefined;
  let finished = 0;
  for (const jobId of jobIds) {
    const status = await service.watch(jobId, progressShower(), stop);
    const view = toJobView(status);
    const hasResult = status.intervals > 0;
    if (hasResult) printResult(view.result, json);
    else tell(`${status.spec.name}: no interval has finished, so there is no fold to show`);
    try {
      if (folders && hasResult) {
        writeResultFiles(folders[finished], view);
        tell(`wrote the result, structures and report.html to ${folders[finished]}`);
      }
    } catch (error) {
      // The other jobs' results can still be printed.
      if (!(error instanceof EnvironmentError)) throw error;
      failure = error;
    }
    if (status.state !== 'ended') break;
    finished++;
  }
  if (failure) throw failure;
  return jobIds.slice(finished);
}
