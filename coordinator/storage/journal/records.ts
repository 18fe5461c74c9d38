// Reads jobs from a journal, as bytes that it need not understand.

import type { JobEntry } from '../../job.js';
import type { Contents, Revision, StoredModel } from './contents.js';
import { parseLine, type PartHead } from './lines.js';
import type { ReadableVolume } from './volume.js';

export interface JobRecord extends JobEntry {
  model: StoredModel;
  /** Its JSON, in pieces of any size. */
  json: Buffer[];
}

/** Undefined if the part is damaged. */
export async function readPart(
  volume: ReadableVolume,
  revision: Revision,
  index: number,
): Promise<{ head: PartHead; bytes: Buffer } | undefined> {
  const place = revision.places[index];
  const line = place && parseLine(await volume.read(place));
  if (line?.type === 'part' && line.head.id === revision.id && line.head.index === index) {
    return line;
  }
  // Cleaning may have moved the part while it was being read.
  return place === revision.places[index] ? undefined : readPart(volume, revision, index);
}

/** Undefined if any of the revision is damaged or gone. */
export async function readRecord(
  volume: ReadableVolume,
  contents: Contents,
  revision: Revision,
): Promise<JobRecord | undefined> {
  const { id, batchId, order, endedAt, places } = revision;
  const model = contents.models.get(revision.model)?.model;
  const json: Buffer[] = [];
  while (model && json.length < places.length) {
    const part = await readPart(volume, revision, json.length);
    if (!part) return undefined;
    json.push(part.bytes);
  }
  return model && { id, batchId, order, endedAt, model, json };
}
