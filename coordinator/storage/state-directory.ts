// A directory of checkpoints: a coordinator's --state-dir, or a local run's --out.

import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { codeOf, EnvironmentError, InputError, messageOf, within } from '../../shared/errors.js';
import {
  namesIn,
  writeAtomically,
  writeFailure,
  writingTo,
} from '../../shared/plumbing/files/write-file.js';
import type { Log } from '../../shared/plumbing/log/log.js';
import { quote } from '../../shared/text.js';
import type { Job, JobStore } from '../job.js';
import { DamagedCheckpoint, decodeCheckpoint, encodeCheckpoint } from './checkpoint.js';
import { type DirectoryLock, lockDirectory } from './lock.js';

const FOLDER = 'checkpoints';
const NEWEST = '.checkpoint';
const PREVIOUS = '.previous';

export class StateDirectory implements JobStore {
  /** Jobs whose newest checkpoint is whole, and so may replace the previous one. */
  private readonly whole = new Set<string>();
  private readonly loss = new AbortController();
  /** Aborts when a save finds that the directory is no longer this process's. */
  readonly lost = this.loss.signal;

  private constructor(
    private readonly directory: string,
    private readonly lock: DirectoryLock,
  ) {}

  /** Creates the directory if need be, and takes it over until `close`. */
  static async open(directory: string): Promise<StateDirectory> {
    try {
      mkdirSync(directory, { recursive: true });
      return new StateDirectory(directory, await lockDirectory(directory));
    } catch (error) {
      throw writeFailure(directory, error);
    }
  }

  static jobIds(directory: string): string[] {
    const folder = path.join(directory, FOLDER);
    const files = namesIn(folder).map((name) => path.parse(name));
    const checkpoints = files.filter(({ ext }) => ext === NEWEST || ext === PREVIOUS);
    return [...new Set(checkpoints.map(({ name }) => name))];
  }

  /** Every job that has a whole checkpoint. Damaged files are reported and left where they are. */
  load(log: Log): Job[] {
    return StateDirectory.jobIds(this.directory).flatMap((jobId) => {
      const newest = this.read(jobId, NEWEST, log);
      if (newest) this.whole.add(jobId);
      const job = newest ?? this.read(jobId, PREVIOUS, log);
      if (!job) {
        log.error('skipped a job with no whole checkpoint; restore it from a backup', {
          job: jobId,
        });
      }
      return job ?? [];
    });
  }

  save(job: Job): void {
    if (!this.lock.renew()) {
      const error = new EnvironmentError(
        `this process no longer owns ${quote(this.directory, 200)}: it was removed or taken over; ` +
          'restart with a directory of its own',
      );
      this.loss.abort(error);
      throw error;
    }
    const newest = this.fileOf(job.id, NEWEST);
    const keepPrevious = (): void => {
      if (this.whole.delete(job.id) && existsSync(newest)) {
        renameSync(newest, this.fileOf(job.id, PREVIOUS));
      }
    };
    const content = encodeCheckpoint(job);
    writingTo(this.directory, () => {
      mkdirSync(path.dirname(newest), { recursive: true });
      // An end is written twice, so that no large or outdated checkpoint stays behind for good.
      for (let copies = job.stopReason ? 2 : 1; copies > 0; copies--) {
        writeAtomically(newest, content, keepPrevious);
        this.whole.add(job.id);
      }
    });
  }

  remove(jobId: string): void {
    const files = [NEWEST, PREVIOUS].map((ending) => this.fileOf(jobId, ending)).filter(existsSync);
    writingTo(this.directory, () => files.forEach((file) => rmSync(file)));
    this.whole.delete(jobId);
  }

  close(): void {
    this.lock.release();
  }

  private fileOf(jobId: string, ending: string): string {
    return path.join(this.directory, FOLDER, jobId + ending);
  }

  private read(jobId: string, ending: string, log: Log): Job | undefined {
    const file = this.fileOf(jobId, ending);
    try {
      return within(quote(file, 200), () => decodeCheckpoint(readFileSync(file, 'utf8')));
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (codeOf(error) === 'ENOENT') return undefined;
      if (!(error instanceof DamagedCheckpoint)) {
        throw new EnvironmentError(`cannot read ${quote(file, 200)}: ${messageOf(error)}`);
      }
      log.warn(`passed over a damaged checkpoint: ${error.message}`, { job: jobId, file });
      return undefined;
    }
  }
}
