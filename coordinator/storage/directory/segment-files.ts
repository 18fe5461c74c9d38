// A journal's volume as files. Segment 0 is `journal`, which begins with a heading that gives the
// format, and segment N is `journal.N`. The first file that a process adds begins with a line `after N
// SIZE`, which says where the journal ended when that process read it. Whatever its frozen predecessor
// wrote beyond that does not count.
//
// This file reads them; directory-volume.ts writes them.

import { type FileHandle, open, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../../shared/errors.js';
import { quote } from '../../../shared/text.js';
import { FORMAT_VERSION, LINE_FEED } from '../journal/lines.js';
import { Replay } from '../journal/replay.js';
import { type Place, type ReadableVolume, Segments } from '../journal/volume.js';

export const JOURNAL = 'journal';
export const HEADING = Buffer.from(
  `${JSON.stringify({ format: 'firefold-journal', version: FORMAT_VERSION })}\n`,
);
const CHUNK_BYTES = 2 ** 20;
/** Jobs are mostly read in the order in which they lie, so a read takes along what follows. */
const READ_AHEAD = { bytes: 2 ** 17, blocks: 8, goodForMs: 200 };

/** The part of a file that holds lines of the journal. */
interface Extent {
  from: number;
  to: number;
}

interface Block {
  segment: number;
  offset: number;
  bytes: Buffer;
  readAt: number;
}

export async function withFile<T>(
  file: string,
  flags: string,
  use: (handle: FileHandle) => Promise<T>,
): Promise<T> {
  const handle = await open(file, flags);
  try {
    return await use(handle);
  } finally {
    await handle.close();
  }
}

async function readAt(handle: FileHandle, offset: number, length: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  for (let bytesRead = -1; bytesRead !== 0 && filled < length; filled += bytesRead) {
    ({ bytesRead } = await handle.read(buffer, filled, length - filled, offset + filled));
  }
  return buffer.subarray(0, filled);
}

export class SegmentFiles implements ReadableVolume {
  readonly segments = new Segments();
  /** The length of the heading, or 0 if it is damaged. */
  headingBytes = 0;
  /** That of the heading; undefined if it is damaged or there is no journal yet. */
  version?: number;
  /** The size of the first file when the replay began. */
  private firstBytes = 0;
  /** The last segment that was replayed, and its size, until a write has recorded them. */
  end?: { segment: number; size: number };
  private blocks: Block[] = [];

  constructor(readonly folder: string) {}

  fileOf(segment: number): string {
    return path.join(this.folder, segment === 0 ? JOURNAL : `${JOURNAL}.${segment}`);
  }

  /** The numbers of the segments that are there now, oldest first. */
  async list(): Promise<number[]> {
    const names = await readdir(this.folder).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return [];
      throw error;
    });
    const matches = names.map((name) => /^journal(?:\.([1-9]\d*))?$/.exec(name));
    return matches.flatMap((match) => (match ? Number(match[1] ?? 0) : [])).sort((a, b) => a - b);
  }

  async replay(): Promise<Replay> {
    const replay = new Replay();
    this.firstBytes = (await stat(this.fileOf(0)).catch(() => undefined))?.size ?? 0;
    for (const [segment, extent] of await this.extents()) {
      const size = await withFile(this.fileOf(segment), 'r', (handle) =>
        this.replaySegment(handle, segment, extent, replay),
      );
      this.segments.setSize(segment, size);
      this.end = { segment, size };
    }
    return replay;
  }

  /** Whether the owner has dropped a segment since the replay. */
  async hasShrunk(): Promise<boolean> {
    const now = new Set(await this.list());
    const isFirstCut = this.firstBytes > 0 && (await stat(this.fileOf(0))).size < this.firstBytes;
    return isFirstCut || this.segments.numbers().some((segment) => !now.has(segment));
  }

  /** Gives too few bytes if the segment has been dropped or cut. */
  async read({ segment, offset, length }: Place): Promise<Buffer> {
    const now = performance.now();
    this.blocks = this.blocks.filter(({ readAt }) => now - readAt < READ_AHEAD.goodForMs);
    let block = this.blocks.find(
      (one) =>
        one.segment === segment &&
        one.offset <= offset &&
        offset + length <= one.offset + one.bytes.length,
    );
    if (!block) {
      const bytes = await this.readBlock(segment, offset, Math.max(length, READ_AHEAD.bytes));
      block = { segment, offset, bytes, readAt: now };
      this.blocks = [block, ...this.blocks].slice(0, READ_AHEAD.blocks);
    }
    return block.bytes.subarray(offset - block.offset, offset - block.offset + length);
  }

  private async readBlock(segment: number, offset: number, length: number): Promise<Buffer> {
    try {
      return await withFile(this.fileOf(segment), 'r', (handle) => readAt(handle, offset, length));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return Buffer.alloc(0);
      throw new EnvironmentError(
        `cannot read a job in ${quote(this.folder, 200)}: ${messageOf(error)}`,
      );
    }
  }

  /** By segment, oldest first. */
  private async extents(): Promise<Map<number, Extent>> {
    const extents = new Map<number, Extent>();
    for (const segment of await this.list()) {
      const start = await withFile(this.fileOf(segment), 'r', (handle) =>
        readAt(handle, 0, 2 * HEADING.length),
      );
      const after = /^after (\d+) (\d+)(\r?)\n/.exec(start.toString());
      // Files that have gained carriage returns have other sizes.
      for (const [earlier, extent] of after && !after[3] ? extents : []) {
        if (earlier >= Number(after?.[1])) {
          extent.to = earlier === Number(after?.[1]) ? Number(after?.[2]) : 0;
        }
      }
      const from = segment === 0 ? this.readHeading(start) : (after?.[0].length ?? 0);
      extents.set(segment, { from, to: Infinity });
    }
    return extents;
  }

  /** Returns the size up to which it was read. */
  private async replaySegment(
    handle: FileHandle,
    segment: number,
    { from, to }: Extent,
    replay: Replay,
  ): Promise<number> {
    for (let offset = from, size = CHUNK_BYTES; ;) {
      const chunk = await readAt(handle, offset, Math.max(0, Math.min(size, to - offset)));
      const end = chunk.length < size ? chunk.length : chunk.lastIndexOf(LINE_FEED) + 1;
      await replay.read(chunk.subarray(0, end), segment, offset);
      offset += end;
      if (chunk.length < size) return offset;
      // A line of format 2 can be of any length.
      if (end === 0) size *= 2;
    }
  }

  /** Returns its length. */
  private readHeading(start: Buffer): number {
    const match = /^\{"format":"firefold-journal","version":(\d+)\}\r?\n/.exec(start.toString());
    if (!match) return 0;
    this.version = Number(match[1]);
    if (this.version <= FORMAT_VERSION) return (this.headingBytes = match[0].length);
    throw new InputError(
      `${quote(this.fileOf(0), 200)} has format version ${this.version}, and this Firefold reads up to ${FORMAT_VERSION}; upgrade Firefold`,
    );
  }
}
