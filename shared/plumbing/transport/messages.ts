// The messages between coordinator, agents and clients. The files in proto/ explain their fields.

import type { Guidance, Member, Outcome } from '../../science/search/algorithm.js';
import type { JobSpec } from '../../science/search/job-spec.js';

export interface Hello {
  name: string;
  threads: number;
  searchVersion: number;
  withoutNats: boolean;
}

export interface Welcome {
  incarnation: string;
  barrierSubject: string;
  agentId: string;
}

export interface BarrierMessage {
  incarnation: string;
  jobId: string;
  plan: number;
  guidance: Guidance;
  replaced: number[];
}

export interface Slice {
  incarnation: string;
  jobId: string;
  plan: number;
  interval: number;
  spec?: JobSpec;
  members: Member[];
  batchId: string;
}

export interface Report {
  incarnation: string;
  jobId: string;
  plan: number;
  interval: number;
  outcomes: Outcome[];
  busySeconds: number;
  failed: number[];
  failure: string;
  /** Never on the wire: the coordinator's own threads have found all of its folds true. */
  isScored?: boolean;
}

export interface Lease {
  id: number;
  batchId: string;
  unit: string;
  mostSeconds: number;
}

export interface Answer {
  leaseId: number;
  answer: string;
  failure: string;
  seconds: number;
}

export interface Release {
  leaseIds: number[];
  plans: number[];
}

export interface Heartbeat extends Release {
  busy: boolean;
  deaf: boolean;
  workingPlans: number[];
}

export type AgentMessage =
  | { hello: Hello }
  | { report: Report }
  | { answers: { answers: Answer[] } }
  | { heartbeat: Heartbeat }
  | { goodbye: Record<string, never> };

export type CoordinatorMessage =
  | { welcome: Welcome }
  | { slice: Slice }
  | { barrier: BarrierMessage }
  | { leases: { leases: Lease[] } }
  | { release: Release }
  | { refusal: { reason: string } };

export const HEARTBEAT_MS = 500;

/** What a standby answers while it knows of no leader. A call that gets this has had no effect. */
export const NO_LEADER = 'no coordinator leads yet';

/** The subject of one job's or one agent's barriers. It still matches `firefold.barrier.*`. */
export function subjectFor(barrierSubject: string, id: string): string {
  return `${barrierSubject}-${id}`;
}
