import { LIMITS } from '../../limits.js';
import type { JobStatus } from '../../science/jobs/job-status.js';
import type { JobSpec } from '../../science/search/job-spec.js';
import { memoryLimit } from '../../science/search/algorithm.js';

/** A message takes no more items once it has this many bytes. The largest item is twice this. */
export const FULL_MESSAGE_BYTES = LIMITS.maxMessageBytes / 4;

/** Fourteen doubles for each of the most levels. */
const HISTOGRAM_BYTES = 116_000;

/** Divides items among messages. */
export function* inMessages<T>(items: Iterable<T>, bytesOf: (item: T) => number): Generator<T[]> {
  let message: T[] = [];
  let bytes = 0;
  for (const item of items) {
    message.push(item);
    bytes += bytesOf(item);
    if (bytes < FULL_MESSAGE_BYTES) continue;
    yield message;
    message = [];
    bytes = 0;
  }
  if (message.length > 0) yield message;
}

/** At least as many bytes as a spec takes. */
export function specBytes({ sequence, energyModel, native = [] }: JobSpec): number {
  return 2000 + 2 * sequence.length + 5 * (energyModel.contacts.length + native.length);
}

export function statusBytes({ spec, best, trace, findings }: JobStatus): number {
  return (
    specBytes(spec) +
    best.length * (spec.sequence.length + 16) +
    50 * trace.length +
    findings.length
  );
}

/** How many members, with their finds, are sure to fit in one message. */
export function membersPerMessage({ sequence: { length: residues }, top, kind }: JobSpec): number {
  const memberBytes =
    memoryLimit(residues) + (1 + top) * (residues + 32) + (kind === 'thermo' ? HISTOGRAM_BYTES : 0);
  return Math.floor(LIMITS.maxMessageBytes / 2 / memberBytes);
}
