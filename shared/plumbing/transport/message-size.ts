import { LIMITS } from '../../limits.js';
import type { JobStatus } from '../../science/jobs/job-status.js';
import type { JobSpec } from '../../science/search/job-spec.js';
import type { Member, Outcome } from '../../science/search/algorithm.js';

/** A message takes no more items once it has this many bytes. The largest item is twice this. */
export const FULL_MESSAGE_BYTES = LIMITS.maxMessageBytes / 4;

/** The longest unit or answer that is sure to fit in a message with others. */
export const LARGEST_TEXT_BYTES = LIMITS.maxMessageBytes - FULL_MESSAGE_BYTES - 2 ** 16;

export function tooLargeToSend(text: string): string {
  return `its state of ${(text.length / 1e6).toFixed(1)} MB does not fit in a message; lower --population`;
}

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
export function specBytes({ sequence, energyModel, native = [], schedule = '' }: JobSpec): number {
  return (
    2000 + 2 * sequence.length + schedule.length + 5 * (energyModel.contacts.length + native.length)
  );
}

export function statusBytes({ spec, best, trace, findings, schedule }: JobStatus): number {
  return (
    specBytes(spec) +
    best.length * (spec.sequence.length + 16) +
    50 * trace.length +
    findings.length +
    schedule.length
  );
}

export function memberBytes({ conformation, memory }: Member): number {
  return 64 + conformation.length + memory.length;
}

export function outcomeBytes({ member, finds, feedback }: Outcome): number {
  return (
    memberBytes(member) + finds.length * (member.conformation.length + 32) + 8 * feedback.length
  );
}
