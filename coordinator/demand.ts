// How many threads the unfinished jobs could use, for an autoscaler. Asking reads nothing from the store.

import type { Coordinator } from './coordinator.js';

/** Count the populations of at most this many waiting batches. By then an autoscaler is at its maximum. */
const MOST_WAITING_BATCHES = 100;
/** An autoscaler takes about this long to act, so work that is soon over asks for no more than it has. */
const SHORT_JOB_SECONDS = 10;

export class Demand {
  /** The population of the next job of each batch, once it has been read. */
  private populations = new Map<string, number>();
  private isReading = false;

  constructor(private readonly coordinator: Coordinator) {}

  /** Every unfinished job counts for at least one. */
  get threads(): number {
    const { queue, scheduler } = this.coordinator;
    const runs = [...scheduler.runs.values()];
    const wanted = runs.map((run) =>
      run.job.progress.seconds < SHORT_JOB_SECONDS ? run.population : run.threadsWanted,
    );
    const waiting = this.waitingJobIds().map((jobId) => this.populations.get(jobId) ?? 0);
    return [...wanted, ...waiting].reduce(
      (sum, threads) => sum + Math.max(0, threads - 1),
      queue.unfinished,
    );
  }

  /** To be called now and then. It reads each waiting job once. */
  async refresh(): Promise<void> {
    if (this.isReading) return;
    this.isReading = true;
    const populations = new Map<string, number>();
    for (const jobId of this.waitingJobIds()) {
      const population =
        this.populations.get(jobId) ??
        (await this.coordinator.summaries.of(jobId).then(
          ({ spec }) => spec.population,
          () => undefined,
        ));
      if (population !== undefined) populations.set(jobId, population);
    }
    this.populations = populations;
    this.isReading = false;
  }

  /** The next job of each batch that has none running. */
  private waitingJobIds(): string[] {
    const { scheduler } = this.coordinator;
    const begun = new Set(Array.from(scheduler.runs.values(), ({ job }) => job.batchId));
    const jobIds: string[] = [];
    for (const batchId of scheduler.activeBatchIds()) {
      const jobId = begun.has(batchId) ? undefined : scheduler.nextOf(batchId);
      if (jobId !== undefined && jobIds.push(jobId) === MOST_WAITING_BATCHES) break;
    }
    return jobIds;
  }
}
