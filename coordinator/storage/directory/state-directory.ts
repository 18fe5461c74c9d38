// A directory that holds jobs: a coordinator's --state-dir, or a local run's --out.

import { existsSync, mkdirSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import path from 'node:path';
import { UnavailableError } from '../../../shared/errors.js';
import {
  namesIn,
  removeFile,
  writeFailure,
  writingTo,
} from '../../../shared/plumbing/files/write-file.js';
import type { Log } from '../../../shared/plumbing/log/log.js';
import { kindOf } from '../../../shared/science/jobs/kinds.js';
import { plural, quote } from '../../../shared/text.js';
import { JournalStore } from '../journal-store.js';
import { Journal, type JournalOptions } from '../journal/journal.js';
import type { Replay } from '../journal/replay.js';
import { DirectoryVolume, RESERVE } from './directory-volume.js';
import { format1JobIds, readFormat1Job, removeFormat1Job } from './format-1.js';
import { type DirectoryLock, lockDirectory } from './lock.js';
import { JOURNAL, SegmentFiles } from './segment-files.js';

export const STATE_FOLDER = 'checkpoints';

export interface LoadOptions extends JournalOptions {
  /** Keeps some room free, with which jobs can be deleted from a full disk. */
  keepsReserve?: boolean;
}

export class StateDirectory {
  private readonly loss = new AbortController();
  /** Aborts when a write finds that the directory is no longer this process's. */
  readonly lost = this.loss.signal;
  /** The jobs of format 1 that `load` had to leave. */
  unreadable = 0;
  private readonly folder: string;
  private loaded?: { journal: Journal; volume: DirectoryVolume };

  private constructor(
    private readonly directory: string,
    private readonly lock: DirectoryLock,
  ) {
    this.folder = path.join(directory, STATE_FOLDER);
  }

  /** Creates the directory if need be, and takes it over until `close`. */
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

  /** Opens the journal, and moves the jobs of format 1 into it. */
  async load(options: LoadOptions): Promise<JournalStore> {
    await this.unload();
    try {
      const files = new SegmentFiles(this.folder);
      const replay = await files.replay();
      const volume = new DirectoryVolume(files, () => this.holdLock());
      const journal = new Journal(volume, replay, options);
      this.loaded = { journal, volume };
      if (options.keepsReserve) await volume.keepReserve();
      if (await this.keepDamage(files, replay, options.log)) await journal.rewrite();
      const store = new JournalStore(journal, kindOf);
      await this.migrateFormat1(store, options.log);
      return store;
    } catch (error) {
      throw writeFailure(this.directory, error);
    }
  }

  /** Discards every job, in any format. Call `load` next. */
  async clear(): Promise<void> {
    await this.unload();
    const isOwn = (name: string): boolean =>
      name === RESERVE || /^journal(?:\.\d+)?(?:\.damaged)?$/.test(name);
    writingTo(this.directory, () => {
      // The first file goes last, since it is what shows that the directory holds jobs.
      for (const name of namesIn(this.folder).filter(isOwn).sort().reverse()) {
        removeFile(path.join(this.folder, name));
      }
      for (const jobId of format1JobIds(this.folder)) removeFormat1Job(this.folder, jobId);
    });
  }

  async close(): Promise<void> {
    await this.unload();
    await this.lock.release();
  }

  private async unload(): Promise<void> {
    await this.loaded?.journal.close();
    await this.loaded?.volume.close();
    this.loaded = undefined;
  }

  /** Says what was passed over, and copies the files that are damaged. True if there are any. */
  private async keepDamage(files: SegmentFiles, replay: Replay, log: Log): Promise<boolean> {
    const { damage, isTorn } = replay;
    const damaged = [...new Set(damage)].map((segment) => files.fileOf(segment));
    if (damaged.length > 0) {
      log.warn(
        `passed over ${plural(damage.length, 'damaged checkpoint')}; a job goes back to the one before, if it has one`,
        { copy: damaged.map((file) => `${file}.damaged`).join(' ') },
      );
    } else if (isTorn) {
      log.warn('passed over a damaged checkpoint, whose writing was cut short', {
        file: files.fileOf(files.segments.newest),
      });
    }
    for (const file of damaged) await copyFile(file, `${file}.damaged`);
    return damaged.length > 0;
  }

  private async migrateFormat1(store: JournalStore, log: Log): Promise<void> {
    const jobIds = format1JobIds(this.folder);
    const jobs = jobIds.flatMap((jobId) => readFormat1Job(this.folder, jobId, kindOf, log) ?? []);
    this.unreadable = jobIds.length - jobs.length;
    if (jobs.length === 0) return;
    // A crash may have come between these two steps.
    await store.save(jobs.filter(({ id }) => !store.entries.has(id)));
    for (const { id } of jobs) removeFormat1Job(this.folder, id);
  }

  private async holdLock(): Promise<void> {
    if (await this.lock.isHeld()) return;
    const error = new UnavailableError(
      `this process no longer owns ${quote(this.directory, 200)}: it was removed or taken over; ` +
        'restart with a directory of its own',
    );
    this.loss.abort(error);
    throw error;
  }
}
