// A file of lines that is only ever added to, or replaced whole. Each line starts with its checksum.
// Lines count once a commit line follows them, so a write is all or nothing, for one sync.

import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeSync,
} from 'node:fs';
import { InputError } from '../../shared/errors.js';
import { replaceAtomically, syncIfPossible } from '../../shared/plumbing/files/write-file.js';
import { quote } from '../../shared/text.js';

const FORMAT_VERSION = 2;
const HEADING = `${JSON.stringify({ format: 'firefold-journal', version: FORMAT_VERSION })}\n`;
const COMMIT = 'commit';
const CHECKSUM_LENGTH = 16;
const CHUNK_BYTES = 2 ** 20;
const LINE_FEED = 10;

/** Where a line is, with its checksum and line feed. */
export interface Place {
  offset: number;
  length: number;
}

export interface Writer {
  add(line: string): Place;
  commit(): void;
}

export interface Reader {
  /** The bytes are only good during the call. */
  line(bytes: Buffer, place: Place): void;
  commit(): void;
  damaged(): void;
}

export function checksum(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex').slice(0, CHECKSUM_LENGTH);
}

/** Undefined if the checksum is wrong. */
function contentOf(line: Buffer): Buffer | undefined {
  const content = line.subarray(CHECKSUM_LENGTH + 1);
  return line.toString('latin1', 0, CHECKSUM_LENGTH + 1) === `${checksum(content)} `
    ? content
    : undefined;
}

/** Whole lines without their ends, which may have gained a carriage return on the way. */
function* linesOf(descriptor: number): Generator<[Buffer, Place]> {
  let buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let offset = 0; ;) {
    const chunk = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, offset));
    let start = 0;
    for (let end; (end = chunk.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
      yield [
        withoutReturn(chunk.subarray(start, end)),
        { offset: offset + start, length: end + 1 - start },
      ];
    }
    if (start === 0 && chunk.length < buffer.length) return;
    if (start === 0) buffer = Buffer.allocUnsafe(2 * buffer.length);
    offset += start;
  }
}

function withoutReturn(line: Buffer): Buffer {
  return line.at(-1) === 13 ? line.subarray(0, -1) : line;
}

/** Returns the new size of the file. */
function writeLines(
  descriptor: number,
  from: number,
  write: (writer: Writer) => void,
  holdLock: () => void,
): number {
  let written = from;
  let size = from;
  let texts: string[] = [];
  const flush = (): void => {
    holdLock();
    const bytes = Buffer.from(texts.join(''));
    texts = [];
    for (let at = 0; at < bytes.length;) {
      at += writeSync(descriptor, bytes, at, bytes.length - at, written + at);
    }
    written = size;
  };
  const put = (text: string): Place => {
    const place = { offset: size, length: Buffer.byteLength(text) };
    texts.push(text);
    size += place.length;
    if (size - written > CHUNK_BYTES) flush();
    return place;
  };
  const commit = (): void => void put(`${COMMIT}\n`);
  if (from === 0) put(HEADING);
  write({ add: (line) => put(`${checksum(line)} ${line}\n`), commit });
  commit();
  flush();
  return size;
}

export class JournalFile {
  /** Up to the end of the last commit. */
  size = 0;
  private descriptor?: number;

  /** `holdLock` is called all through a write, and throws if the file is no longer this process's. */
  constructor(
    private readonly file: string,
    private readonly holdLock: () => void,
  ) {}

  /** Tells whether the file goes on after its last commit, as it does when a write was cut short. */
  scan(reader: Reader): { isTorn: boolean } {
    if (!existsSync(this.file)) return { isTorn: false };
    for (const [line, place] of linesOf(this.open())) {
      if (place.offset === 0 && this.isHeading(line)) continue;
      if (line.length === COMMIT.length && line.toString() === COMMIT) {
        this.size = place.offset + place.length;
        reader.commit();
        continue;
      }
      const content = contentOf(line);
      if (content) reader.line(content, place);
      else reader.damaged();
    }
    return { isTorn: fstatSync(this.open()).size > this.size };
  }

  read({ offset, length }: Place): string {
    const line = Buffer.allocUnsafe(length - 1);
    readSync(this.open(), line, 0, line.length, offset);
    const content = contentOf(withoutReturn(line));
    if (content) return content.toString();
    throw new Error('its line has changed since it was written');
  }

  append(write: (writer: Writer) => void): void {
    if (this.size === 0) return this.replace(write);
    const descriptor = this.open();
    try {
      if (fstatSync(descriptor).size > this.size) ftruncateSync(descriptor, this.size);
      const size = writeLines(descriptor, this.size, write, this.holdLock);
      syncIfPossible(() => fdatasyncSync(descriptor));
      this.size = size;
    } catch (error) {
      // What was refused must not come to light after a restart.
      this.holdLock();
      ftruncateSync(descriptor, this.size);
      throw error;
    }
  }

  /** `write` may still read the old lines. `onReplaced` runs as soon as those are gone. */
  replace(write: (writer: Writer) => void, onReplaced?: () => void): void {
    let size = 0;
    replaceAtomically(
      this.file,
      (descriptor) => {
        size = writeLines(descriptor, 0, write, this.holdLock);
        // Windows cannot replace a file that is open.
        this.close();
      },
      () => {
        this.size = size;
        onReplaced?.();
      },
    );
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): number {
    return (this.descriptor ??= openSync(this.file, 'r+'));
  }

  private isHeading(line: Buffer): boolean {
    const [, version] =
      /^\{"format":"firefold-journal","version":(\d+)/.exec(line.toString('latin1', 0, 80)) ?? [];
    if (!(Number(version) > FORMAT_VERSION)) return version !== undefined;
    throw new InputError(
      `${quote(this.file, 200)} has format version ${version}, and this Firefold reads up to ${FORMAT_VERSION}; upgrade Firefold`,
    );
  }
}
