// The messages between coordinator, agents and clients. The files in proto/ explain their fields.

import type { Fold } from '../model/conformation.js';
import type { Guidance, Member, Outcome } from '../search/algorithm.js';
import type { JobSpec } from '../search/job-spec.js';
import type { StopReason, TracePoint } from '../search/progress.js';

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

export type JobState = 'queued' | 'waiting' | 'running' | 'ended';

export interface JobStatus {
  jobId: string;
  spec: JobSpec;
  state: JobState;
  stopReason: StopReason | '';
  note: string;
  intervals: number;
  evaluations: number;
  seconds: number;
  best: Fold[];
  trace: TracePoint[];
  submittedAt: number;
}

export const HEARTBEAT_MS = 500;
