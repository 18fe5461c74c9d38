// The lines of a journal. Each but the last two starts with 16 digits of the SHA-256 of its rest.
//
//   model KEY JSON        an energy model, once for all the jobs that have it
//   part ID BATCH ORDER ENDED_AT MODEL REVISION INDEX COUNT BYTES
//                         one of the COUNT parts of a job's JSON; the highest whole revision holds
//   job ID BATCH ORDER ENDED_AT JSON      a whole job, as format 2 wrote it
//   removed ID ID …
//   commit                the lines since the last commit or abort count
//   abort                 the lines since the last commit or abort do not count

import { createHash } from 'node:crypto';
import type { JobEntry } from '../../job.js';

export const FORMAT_VERSION = 3;
export const COMMIT = Buffer.from('commit\n');
export const ABORT = Buffer.from('abort\n');
export const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const CHECKSUM_LENGTH = 16;
const LONGEST_HEAD = 192;
/** In format 2, a job names its model within so many bytes. */
const LONGEST_SPEC = 2 ** 18;

export interface PartHead extends JobEntry {
  /** The key of its energy model. */
  model: string;
  /** 0 in format 2, where the order of the lines decides. */
  revision: number;
  index: number;
  count: number;
}

export type Line =
  | { type: 'part'; head: PartHead; bytes: Buffer }
  | { type: 'model'; key: string; json: string }
  | { type: 'removed'; jobIds: string[] }
  | { type: 'commit' | 'abort' | 'damaged' };

export function checksum(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex').slice(0, CHECKSUM_LENGTH);
}

function lineOf(head: string, bytes?: Buffer): Buffer {
  const start = CHECKSUM_LENGTH + 1;
  const line = Buffer.allocUnsafe(start + Buffer.byteLength(head) + (bytes?.length ?? 0) + 1);
  const headEnd = start + line.write(head, start);
  bytes?.copy(line, headEnd);
  line.write(`${checksum(line.subarray(start, -1))} `);
  line[line.length - 1] = LINE_FEED;
  return line;
}

export function partLine(head: PartHead, bytes: Buffer): Buffer {
  const { id, batchId, order, endedAt, model, revision, index, count } = head;
  return lineOf(
    `part ${id} ${batchId} ${order} ${endedAt} ${model} ${revision} ${index} ${count} `,
    bytes,
  );
}

export function modelLine(key: string, json: string): Buffer {
  return lineOf(`model ${key} ${json}`);
}

export function removedLine(jobIds: readonly string[]): Buffer {
  return lineOf(`removed ${jobIds.join(' ')}`);
}

/** A line may have gained a carriage return on its way between machines. */
function withoutEnd(line: Buffer): Buffer {
  return line.subarray(0, line.at(-2) === CARRIAGE_RETURN ? -2 : -1);
}

function partIn(content: Buffer, words: string[]): Line {
  const isFormat2 = words[0] === 'job';
  const [, id, batchId, order, endedAt, ...rest] = words;
  const bytes = content.subarray(words.slice(0, isFormat2 ? 5 : 9).join(' ').length + 1);
  const [model, revision, index, count] = isFormat2
    ? [/"energyModel":"(\w+)"/.exec(bytes.toString('latin1', 0, LONGEST_SPEC))?.[1] ?? '-', 0, 0, 1]
    : rest;
  // prettier-ignore
  const head = {
    id, batchId, model, order: Number(order), endedAt: Number(endedAt),
    revision: Number(revision), index: Number(index), count: Number(count),
  };
  return { type: 'part', head, bytes };
}

/** Takes a line with its line feed. */
export function parseLine(whole: Buffer): Line {
  if (whole.at(-1) !== LINE_FEED) return { type: 'damaged' };
  const line = withoutEnd(whole);
  const start = line.toString('latin1', 0, CHECKSUM_LENGTH + 1);
  if (start === 'commit' || start === 'abort') return { type: start };
  const content = line.subarray(CHECKSUM_LENGTH + 1);
  if (start !== `${checksum(content)} `) return { type: 'damaged' };

  const words = content.toString('latin1', 0, LONGEST_HEAD).split(' ', 9);
  if (words[0] === 'part' || words[0] === 'job') return partIn(content, words);
  if (words[0] === 'model') {
    return { type: 'model', key: words[1], json: content.toString('utf8', content.indexOf('{')) };
  }
  return { type: 'removed', jobIds: content.toString('latin1').split(' ').slice(1) };
}
