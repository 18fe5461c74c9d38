// When a batch that has ended is old enough to be deleted. The date can jump, so a batch must also have
// aged on the clock that only counts time.

import type { Batch, JobQueue } from './job-queue.js';

/** The date at a start may be wrong, so batches that ended before the start stay for at least this long. */
const SETTLING_MS = 3_600_000;

interface Clocks {
  now(): number;
  date(): number;
}

export class Retention {
  /** When each batch that has ended is due, on the clock `now`. */
  private readonly dueAt = new Map<Batch, number>();

  constructor(
    private readonly retentionMs: number,
    private readonly queue: JobQueue,
    private readonly clocks: Clocks,
  ) {
    for (const batch of queue.allBatches().filter(({ unfinished }) => unfinished === 0)) {
      const leftMs = batch.endedAt + retentionMs - clocks.date();
      this.dueAt.set(batch, clocks.now() + Math.min(retentionMs, Math.max(leftMs, SETTLING_MS)));
    }
  }

  noteEnd(batch: Batch): void {
    this.dueAt.set(batch, this.clocks.now() + this.retentionMs);
  }

  /** Jobs that another version of Firefold has yet to finish are never among them. */
  dueJobIds(): string[] {
    const { queue, clocks } = this;
    const [now, date] = [clocks.now(), clocks.date()];
    const due: Batch[] = [];
    for (const [batch, dueAt] of this.dueAt) {
      if (batch.unfinished > 0 || queue.batch(batch.id) !== batch) this.dueAt.delete(batch);
      else if (now > dueAt && date > batch.endedAt + this.retentionMs) due.push(batch);
    }
    return due
      .flatMap(({ jobIds }) => jobIds)
      .filter((jobId) => queue.entry(jobId)?.endedAt && !queue.isSetAside(jobId));
  }
}
