// A directory that holds jobs: a coordinator's --state-dir, or a local run's --out.

import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { codeOf, EnvironmentError, messageOf } from '../../shared/errors.js';
import { removeFile, writeFailure, writingTo } from '../../shared/plumbing/files/write-file.js';
import { type Log, SILENT } from '../../shared/plumbing/log/log.js';
import { kindOf } from '../../shared/science/jobs/kinds.js';
import { plural, quote } from '../../shared/text.js';
import type { Job, JobEntry, JobStore } from '../job.js';
import { format1JobIds, readFormat1Job, removeFormat1Job } from './format-1.js';
import { standInFor } from './job-json.js';
import { Journal } from './journal.js';
import { type DirectoryLock, lockDirectory } from './lock.js';

export const STATE_FOLDER = 'checkpoints';
const JOURNAL = 'journal';
const DAMAGED_JOURNAL = 'journal.damaged';
/** A disk that is too full for a compaction would be filled again by every attempt. */
const COMPACTION_RETRY_MS = 60_000;

export class StateDirectory implements JobStore {
  private readonly loss = new AbortController();
  /** Aborts when a write finds that the directory is no longer this process's. */
  readonly lost = this.loss.signal;
  private readonly folder: string;
  private journal: Journal;
  private log = SILENT;
  private compactionFailedAt = -Infinity;

  private constructor(
    private readonly directory: string,
    private readonly lock: DirectoryLock,
  ) {
    this.folder = path.join(directory, STATE_FOLDER);
    this.journal = this.newJournal();
  }

  /** Creates the directory if need be, and takes it over until `close`. Call `load` or `clear` next. */
  static async open(directory: string): Promise<StateDirectory> {
    try {
      mkdirSync(directory, { recursive: true });
      return new StateDirectory(directory, await lockDirectory(directory));
    } catch (error) {
      throw writeFailure(directory, error);
    }
  }

  static holdsJobs(directory: string): boolean {
    const folder = path.join(directory, STATE_FOLDER);
    return existsSync(path.join(folder, JOURNAL)) || format1JobIds(folder).length > 0;
  }

  get entries(): ReadonlyMap<string, JobEntry> {
    return this.journal.entries;
  }

  /** Opens the journal, and moves the jobs of format 1 into it. Counts those that it had to leave. */
  load(log: Log): { unreadable: number } {
    this.log = log;
    const file = path.join(this.folder, JOURNAL);
    const { damagedLines, isTorn } = writingTo(this.directory, () => this.journal.load());
    if (damagedLines > 0) {
      const copy = path.join(this.folder, DAMAGED_JOURNAL);
      log.warn(
        `passed over ${plural(damagedLines, 'damaged checkpoint')}; a job goes back to the one before, if it has one`,
        { copy },
      );
      this.write(() => {
        copyFileSync(file, copy);
        this.journal.compact();
      });
    } else if (isTorn) {
      log.warn('passed over a damaged checkpoint, whose writing was cut short', { file });
    }

    const oldIds = format1JobIds(this.folder);
    const oldJobs = oldIds.flatMap(
      (jobId) => readFormat1Job(this.folder, jobId, kindOf, log) ?? [],
    );
    if (oldJobs.length > 0) {
      // A crash may have come between these two steps.
      this.save(oldJobs.filter(({ id }) => !this.entries.has(id)));
      this.write(() => oldJobs.forEach(({ id }) => removeFormat1Job(this.folder, id)));
    }
    return { unreadable: oldIds.length - oldJobs.length };
  }

  /** Discards every job, in either format. */
  clear(): void {
    this.journal.close();
    this.journal = this.newJournal();
    writingTo(this.directory, () => {
      for (const name of [JOURNAL, DAMAGED_JOURNAL]) {
        removeFile(path.join(this.folder, name));
      }
      for (const jobId of format1JobIds(this.folder)) removeFormat1Job(this.folder, jobId);
    });
  }

  /** A job that has been damaged since `load` comes as one that failed, and holds up no other. */
  read(jobId: string): Job {
    try {
      return this.journal.read(jobId);
    } catch (error) {
      const failure = `its record is damaged (${messageOf(error)}); submit it again`;
      if (!codeOf(error)) return standInFor(this.entries.get(jobId) as JobEntry, failure);
      throw new EnvironmentError(
        `cannot read a job in ${quote(this.directory, 200)}: ${messageOf(error)}`,
      );
    }
  }

  save(jobs: Iterable<Job>): void {
    this.write(() => this.journal.save(jobs));
    this.compactIfWasteful();
  }

  remove(jobIds: readonly string[]): void {
    this.write(() => this.journal.remove(jobIds));
    this.compactIfWasteful();
  }

  close(): void {
    this.journal.close();
    this.lock.release();
  }

  private newJournal(): Journal {
    return new Journal(path.join(this.folder, JOURNAL), kindOf, () => this.holdLock());
  }

  private holdLock(): void {
    if (!this.lock.renew()) {
      const error = new EnvironmentError(
        `this process no longer owns ${quote(this.directory, 200)}: it was removed or taken over; ` +
          'restart with a directory of its own',
      );
      this.loss.abort(error);
      throw error;
    }
  }

  private write(action: () => void): void {
    this.holdLock();
    writingTo(this.directory, () => {
      mkdirSync(this.folder, { recursive: true });
      action();
    });
  }

  /** What was just written is safe whether or not this succeeds. */
  private compactIfWasteful(): void {
    if (
      !this.journal.isWasteful ||
      performance.now() - this.compactionFailedAt < COMPACTION_RETRY_MS
    ) {
      return;
    }
    try {
      this.write(() => this.journal.compact());
    } catch (error) {
      this.compactionFailedAt = performance.now();
      this.log.warn(`could not drop outdated checkpoints: ${messageOf(error)}`);
    }
  }
}
