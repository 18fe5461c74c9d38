import { EnvironmentError } from '../shared/errors.js';
import { findingsOf } from '../shared/plumbing/formats/job-result.js';
import { toJobView, type JobView } from '../shared/plumbing/page/views.js';
import type { JobService } from '../shared/plumbing/transport/links.js';
import type { JobStatus } from '../shared/science/jobs/job-status.js';
import { grouped, plural } from '../shared/text.js';
import type { ResultSink } from './output/writer.js';
import { wordsFor } from './terminal/kind-words.js';
import { print, tell, warn } from './terminal/output.js';
import { batchProgressShower, progressShower } from './terminal/progress.js';
import { resultText } from './terminal/result-text.js';

const MOST_REMARKS = 20;

export interface Showing {
  /** Of jobs or batches. */
  ids: readonly string[];
  asJson: boolean;
  writer?: ResultSink;
  /** Every job of `ids` in order, if there is a writer. */
  jobIds: readonly string[];
  stop: AbortSignal;
  /** Asked before results are printed. Their files are written in any case. */
  prints?: () => boolean;
}

function remarkOn(status: JobStatus): string | undefined {
  const { spec, intervals, started, stopReason, note } = status;
  if (stopReason === 'failed') return `the search failed: ${note}`;
  const meaning = wordsFor(spec).remarks?.[stopReason];
  if (meaning) return meaning;
  const doubts = intervals > 0 ? (findingsOf(status).thermo?.doubts ?? []) : [];
  if (doubts.length > 0) {
    return `not converged: ${doubts.join('; ')}${stopReason === 'complete' ? '' : '; give it more --time'}`;
  }
  if (intervals > 0) return undefined;
  const remedy =
    stopReason === 'time' ? '; give more --time, or a smaller --population or --interval' : '';
  return started
    ? `no interval has finished, so this is the starting fold${remedy}`
    : 'it never started';
}

/** Shows progress, and results as they come. Returns the ids that `stop` left unfinished. */
export async function showResults(
  service: Pick<JobService, 'follow'>,
  showing: Showing,
): Promise<string[]> {
  const { ids, asJson, writer, jobIds, stop } = showing;
  let writeError: EnvironmentError | undefined;
  let [remarks, failures, place] = [0, 0, 0];

  const deliver = async (statuses: readonly JobStatus[], isAlone: boolean): Promise<void> => {
    const views: [number, JobView][] = [];
    for (const status of statuses) {
      const remark = remarkOn(status);
      if (remark && remarks++ < MOST_REMARKS) tell(`${status.spec.name}: ${remark}`);
      if (status.stopReason === 'failed') failures++;
      if (writer) place = jobIds.indexOf(status.jobId, place);
      if (status.started || (isAlone && status.stopReason !== 'failed')) {
        views.push([place, toJobView(status)]);
      }
      place++;
    }
    if (views.length > 0 && showing.prints?.() !== false) {
      print(views.map(([, { result, trace }]) => resultText(result, asJson, trace)).join(''));
    }
    try {
      await writer?.write(views);
    } catch (error) {
      // The other results can still be printed.
      if (!(error instanceof EnvironmentError)) throw error;
      if (!writeError && jobIds.length > 1) warn(`${error.message}; going on`);
      writeError ??= error;
    }
  };

  let finished = 0;
  for (const id of ids) {
    const [showJob, showBatch] = [progressShower(), batchProgressShower()];
    let isOver = false;
    for await (const update of service.follow(id, {
      signal: stop,
      onOutage: (problem) =>
        tell(`lost the coordinator: ${problem}; the job is safe, and this keeps trying`),
    })) {
      const { results, interrupted, current, jobs } = update;
      await deliver(interrupted ?? results, ids.length === 1 && jobs === 1);
      isOver = !current;
      if (!current || interrupted) continue;
      if (jobs > 1) showBatch(update, current);
      else showJob(current);
    }
    if (!isOver) break;
    finished++;
  }
  if (remarks > MOST_REMARKS) tell(`${grouped(remarks - MOST_REMARKS)} more remarks are left out`);
  const written = await writer?.finish();
  if (writeError) throw writeError;
  if (written) tell(written);
  if (failures > 0) {
    throw new EnvironmentError(
      `${plural(failures, 'job')} failed; mend the cause that is given above, and run again`,
    );
  }
  return ids.slice(finished);
}
