// Several coordinators share one stream, which is both their journal and their lease:
//
//   … lease(A) page page lease(A) page lease(A)        lease(B) page lease(B) …
//                                              ^ 4 s of silence
//
// Every entry is appended on the condition that it follows the last one that its writer knows. The
// leader appends a lease every second. A standby reads along (follower.ts), and after some silence
// appends its own lease (election.ts). The old leader's next entry is then refused (stream-volume.ts).
// Clocks only decide when to try; no two machines' clocks are compared, and no safety rests on them.

import { InputError } from '../../../shared/errors.js';
import type { Address } from '../../../shared/plumbing/config/parsers.js';
import type { StreamEntry } from '../../../shared/plumbing/transport/links.js';
import { FORMAT_VERSION } from '../journal/lines.js';

export const TIMING = {
  renewEveryMs: 1000,
  takeOverAfterMs: 4000,
  /** A leader that cannot append for so long frees its agents and clients for another. */
  stepDownAfterMs: 6000,
  retryMs: 200,
};

export interface Leader {
  /** New at every start of a process. */
  id: string;
  /** Absent for a process that serves nobody, such as "firefold restore". */
  grpc?: Address;
  http?: Address;
}

export interface Clock {
  /** Milliseconds, on a clock that never goes back. */
  now(): number;
  sleep(ms: number): Promise<void>;
}

/** Without a leader, it says that the last one has resigned. */
export function leaseEntry(leader?: Leader): StreamEntry {
  return { kind: 'lease', bytes: Buffer.from(JSON.stringify({ version: FORMAT_VERSION, leader })) };
}

export function leaderIn({ bytes }: StreamEntry): Leader | undefined {
  let lease: { version?: unknown; leader?: Leader } | undefined;
  try {
    lease = JSON.parse(bytes.toString()) as typeof lease;
  } catch {
    lease = undefined;
  }
  if (!(Number(lease?.version) > FORMAT_VERSION)) return lease?.leader;
  throw new InputError(
    `the stream has format version ${Number(lease?.version)}, and this Firefold reads up to ${FORMAT_VERSION}; upgrade Firefold`,
  );
}
