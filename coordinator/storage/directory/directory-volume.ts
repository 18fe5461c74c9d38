// Writes a journal's segments to files. A process only ever appends to files that it has created, so
// one that wakes from a freeze cannot spoil those of its successor.

import { randomBytes } from 'node:crypto';
import { type FileHandle, mkdir, open, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { codeOf } from '../../../shared/errors.js';
import {
  ignoreIfCannotSync,
  removeFile,
  writeFailure,
} from '../../../shared/plumbing/files/write-file.js';
import { CLEANING_STEP_BYTES } from '../journal/journal.js';
import { FORMAT_VERSION } from '../journal/lines.js';
import type { Place, Segments, Volume } from '../journal/volume.js';
import { HEADING, type SegmentFiles, withFile } from './segment-files.js';

const SEGMENT_BYTES = CLEANING_STEP_BYTES;
export const RESERVE = 'reserve';
/** Room for the removal of the largest batch, and for a step of cleaning. */
const RESERVE_BYTES = 4 * SEGMENT_BYTES;

interface OpenSegment {
  number: number;
  handle: FileHandle;
  size: number;
}

async function writeAt(handle: FileHandle, bytes: Buffer, offset: number): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    at += (await handle.write(bytes, at, bytes.length - at, offset + at)).bytesWritten;
  }
}

export class DirectoryVolume implements Volume {
  readonly segments: Segments;
  private head?: OpenSegment;
  private sealedBefore = 0;
  /** The segments that have grown since the last sync, and their sizes then; 0 for a new one. */
  private readonly unsynced = new Map<number, number>();
  private keepsReserve = false;

  /** `holdLock` rejects if the directory is no longer this process's. */
  constructor(
    private readonly files: SegmentFiles,
    private readonly holdLock: () => Promise<void>,
  ) {
    this.segments = files.segments;
  }

  read(place: Place): Promise<Buffer> {
    return this.files.read(place);
  }

  append(page: Buffer): Promise<Omit<Place, 'length'>> {
    return this.writing(async () => {
      await this.holdLock();
      const head = await this.writableSegment();
      const { number: segment, size: offset } = head;
      if (!this.unsynced.has(segment)) this.unsynced.set(segment, offset);
      await writeAt(head.handle, page, offset);
      this.segments.setSize(segment, (head.size += page.length));
      return { segment, offset };
    });
  }

  sync(): Promise<void> {
    return this.writing(async () => {
      await this.head?.handle.datasync().catch(ignoreIfCannotSync);
      if ([...this.unsynced.values()].includes(0)) await this.syncFolder();
      // Had another process taken over, it might have read the journal before this write.
      await this.holdLock();
      this.unsynced.clear();
      this.files.end = undefined;
    });
  }

  /** If this fails too, the journal's next write cancels the lines that are left, unless their commit is among them. */
  async rollBack(): Promise<void> {
    const grown = [...this.unsynced].reverse();
    this.unsynced.clear();
    if (grown.length === 0) return;
    try {
      await this.close();
      await this.holdLock();
      for (const [segment, size] of grown) await this.cut(segment, size);
    } catch (error) {
      if (!codeOf(error)) throw error;
    }
  }

  sealBefore(segment: number): void {
    this.sealedBefore = segment;
  }

  dropBefore(first: number): Promise<void> {
    return this.writing(async () => {
      await this.holdLock();
      if (this.head && this.head.number < first) await this.close();
      for (const segment of this.segments.numbers().filter((number) => number < first)) {
        await this.cut(segment, 0);
        // A segment that came back after a crash could bring a removed job with it.
        await this.syncFolder();
      }
    });
  }

  /** From now on, keeps a file whose room can be lent. A full disk leaves that file short. */
  async keepReserve(): Promise<void> {
    this.keepsReserve = true;
    const file = path.join(this.files.folder, RESERVE);
    try {
      await mkdir(this.files.folder, { recursive: true });
      if ((await stat(file).catch(() => undefined))?.size === RESERVE_BYTES) return;
      // A file system that compresses would keep no room for zeros.
      await withFile(file, 'w', (handle) => writeAt(handle, randomBytes(RESERVE_BYTES), 0));
    } catch (error) {
      if (!codeOf(error)) throw error;
    }
  }

  async withReserve(work: () => Promise<void>): Promise<void> {
    if (!this.keepsReserve) return work();
    await this.writing(() => rm(path.join(this.files.folder, RESERVE), { force: true }));
    await work().finally(() => this.keepReserve());
  }

  async close(): Promise<void> {
    const { head } = this;
    this.head = undefined;
    await head?.handle.close();
  }

  private async writing<T>(action: () => Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      throw writeFailure(path.dirname(this.files.folder), error);
    }
  }

  private async writableSegment(): Promise<OpenSegment> {
    const { head, files } = this;
    if (head && head.size < SEGMENT_BYTES && head.number >= this.sealedBefore) return head;
    await head?.handle.datasync().catch(ignoreIfCannotSync);
    await this.close();
    await mkdir(files.folder, { recursive: true });
    const number = this.segments.newest + 1;
    if (number > 0 && files.version !== FORMAT_VERSION) await this.raiseVersion();
    const handle = await open(files.fileOf(number), 'wx').catch((error: unknown) => {
      // The process before this one created it as it lost the directory.
      if (codeOf(error) === 'EEXIST') this.segments.setSize(number, 0);
      throw error;
    });
    this.head = { number, handle, size: 0 };
    this.segments.setSize(number, 0);
    this.unsynced.set(number, 0);
    if (number === 0) {
      await writeAt(handle, HEADING, 0);
      this.head.size = files.headingBytes = HEADING.length;
      files.version = FORMAT_VERSION;
    } else if (files.end) {
      const line = Buffer.from(`after ${files.end.segment} ${files.end.size}\n`);
      await writeAt(handle, line, 0);
      this.head.size = line.length;
    }
    return this.head;
  }

  /** A release that knows only the first file must refuse the directory, not run its outdated jobs. */
  private async raiseVersion(): Promise<void> {
    const { files } = this;
    const hasFirst = (await files.list()).includes(0);
    // A heading that has gained a carriage return keeps it.
    const heading = files.headingBytes > 0 ? HEADING.subarray(0, -1) : HEADING;
    await withFile(files.fileOf(0), hasFirst ? 'r+' : 'w', async (handle) => {
      await writeAt(handle, heading, 0);
      await handle.datasync().catch(ignoreIfCannotSync);
    });
    files.headingBytes ||= HEADING.length;
    files.version = FORMAT_VERSION;
  }

  /** At size 0 the segment is gone, but for the heading. */
  private async cut(segment: number, size: number): Promise<void> {
    const { files } = this;
    if (segment > 0 && size === 0) removeFile(files.fileOf(segment));
    else {
      await withFile(files.fileOf(segment), 'r+', async (handle) => {
        await handle.truncate(size || files.headingBytes);
        await handle.datasync().catch(ignoreIfCannotSync);
      });
    }
    if (size === 0) this.segments.delete(segment);
    else this.segments.setSize(segment, size);
  }

  private syncFolder(): Promise<void> {
    return withFile(this.files.folder, 'r', (handle) => handle.sync()).catch(ignoreIfCannotSync);
  }
}
