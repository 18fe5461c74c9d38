// The messages between coordinator, agents and clients. The files in proto/ explain their fields.

import type { Guidance, Member, Outcome } from '../../science/search/algorithm.js';
import type { JobSpec } from '../../science/search/job-spec.js';

export interface Hello {
  name: string;
  threads: number;
  searchVersion: number;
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
}

export interface Report {
  incarnation: string;
  jobId: string;
  interval: number;
  outcomes: Outcome[];
  busySeconds: number;
}

export interface Heartbeat {
  busy: boolean;
  deaf: boolean;
}

export type AgentMessage = { hello: Hello } | { report: Report } | { heartbeat: Heartbeat };

export type CoordinatorMessage =
  { welcome: Welcome } | { slice: Slice } | { refusal: { reason: string } };

export const HEARTBEAT_MS = 500;
