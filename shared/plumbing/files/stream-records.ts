// The sequences of a file or of standard input, of any size, a piece at a time.

import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { addAbortSignal, pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, placed } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import {
  damagedGzip,
  decodeText,
  isGzip,
  normaliseText,
  tooLarge,
  wideEncodingOf,
} from '../formats/decode.js';
import { countOf, PieceReader, recordMark } from '../formats/record-pieces.js';
import { parseSequences, type ReadingOptions, type SequenceRecord } from '../formats/sequences.js';
import { namesFile, placeOf, readFailure } from './read-file.js';

/**
 * The first piece tells the format, and holds a small file whole. Later ones are smaller, since the
 * garbage collector copies the records of a piece for as long as they are in use.
 */
const PIECE_BYTES = { first: 2 ** 17, later: 2 ** 14 };
/** A table is not cut inside a quoted cell. A quotation mark that stays open for so long is a stray one. */
const LONGEST_QUOTE_BYTES = 2 ** 22;

export interface RecordPiece {
  records: SequenceRecord[];
  /** The share of the file that has been read, if its size is known. */
  share?: number;
}

async function* unzipped(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const iterator = chunks[Symbol.asyncIterator]();
  const first = await iterator.next();
  if (first.done) return;
  const all = (async function* () {
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => iterator };
  })();
  yield* isGzip(first.value) ? pipeline(Readable.from(all), createGunzip(), () => undefined) : all;
}

/** Yields pieces that end with a whole record, or the whole input if it cannot be cut. */
async function* piecesOf(
  chunks: AsyncIterable<Buffer>,
  markOf: (start: Buffer) => string | undefined,
): AsyncGenerator<Buffer> {
  let waiting: Buffer[] = [];
  let size = 0;
  let mark: string | undefined;
  let isSniffed = false;
  for await (const chunk of chunks) {
    waiting.push(chunk);
    size += chunk.length;
    if (size > LIMITS.maxFileBytes) throw tooLarge();
    if (size < (isSniffed ? PIECE_BYTES.later : PIECE_BYTES.first)) continue;
    if (!isSniffed) [mark, isSniffed] = [markOf(Buffer.concat(waiting)), true];
    const cut = mark === undefined ? 0 : chunk.lastIndexOf(mark) + 1;
    if (cut === 0) continue;
    const piece = [...waiting.slice(0, -1), chunk.subarray(0, cut)];
    const isInQuotes =
      mark === '\n' && piece.reduce((sum, part) => sum + countOf('"', part), 0) % 2 === 1;
    if (isInQuotes && size < LONGEST_QUOTE_BYTES) continue;
    yield Buffer.concat(piece);
    waiting = [chunk.subarray(cut)];
    size = chunk.length - cut;
  }
  yield Buffer.concat(waiting);
}

async function* recordsOfFile(
  file: string,
  options: ReadingOptions,
  signal: AbortSignal,
): AsyncGenerator<RecordPiece> {
  const size = file === '-' ? 0 : (await stat(file)).size;
  const stream =
    file === '-' ? undefined : createReadStream(file, { highWaterMark: 2 * PIECE_BYTES.later });
  let reader: PieceReader | undefined;
  const markOf = (start: Buffer): string | undefined => {
    const mark = wideEncodingOf(start) ? undefined : recordMark(decodeText(start), options);
    if (mark) reader = new PieceReader(mark, options);
    return mark;
  };
  for await (const piece of piecesOf(
    unzipped(addAbortSignal(signal, stream ?? process.stdin)),
    markOf,
  )) {
    const text = decodeText(piece);
    const records = reader ? reader.read(text) : parseSequences(text, options);
    yield { records, share: stream && size > 0 ? stream.bytesRead / size : undefined };
  }
}

/** `argument` is the text itself, the name of a file, or "-". Any complaint names the file. An abort ends it. */
export async function* streamRecords(
  argument: string,
  options: ReadingOptions,
  signal: AbortSignal,
): AsyncGenerator<RecordPiece> {
  if (!namesFile(argument)) {
    yield { records: parseSequences(normaliseText(argument), options), share: 1 };
    return;
  }
  try {
    yield* recordsOfFile(argument, options, signal);
  } catch (error) {
    if (signal.aborted) return;
    const cause = codeOf(error)?.startsWith('Z_') ? damagedGzip() : error;
    throw codeOf(cause) ? readFailure(argument, cause) : placed(placeOf(argument), cause);
  }
}
