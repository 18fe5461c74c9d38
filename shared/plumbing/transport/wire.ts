// From decoded protobuf, where any message may be absent, to the project's own types.
// The other way needs no code: those types can be encoded as they are.

import type { AgentMessage__Output } from '../../../proto/generated/firefold/v1/AgentMessage.js';
import type { Barrier__Output } from '../../../proto/generated/firefold/v1/Barrier.js';
import type { CoordinatorMessage__Output } from '../../../proto/generated/firefold/v1/CoordinatorMessage.js';
import type { JobSpec__Output } from '../../../proto/generated/firefold/v1/JobSpec.js';
import type { JobStatus__Output } from '../../../proto/generated/firefold/v1/JobStatus.js';
import type { Limits__Output } from '../../../proto/generated/firefold/v1/Limits.js';
import type { Update__Output } from '../../../proto/generated/firefold/v1/Update.js';
import { InputError } from '../../errors.js';
import { withOwnOptions } from '../../science/jobs/kinds.js';
import { abridged, receivedModel } from '../../science/model/energy-model.js';
import { type JobSpec, type Limits, PAPER_CONSTANTS } from '../../science/search/job-spec.js';
import type { AgentMessage, BarrierMessage, CoordinatorMessage } from './messages.js';
import type { JobStatus, Update } from '../../science/jobs/job-status.js';

function required<T>(field: T | null | undefined, name: string): T {
  if (field === null || field === undefined) throw new InputError(`the message has no ${name}`);
  return field;
}

export function decodeLimits(limits: Limits__Output | null): Limits {
  const { target, seconds, intervals, evaluations, optimal, error, stall } = limits ?? {};
  return {
    target,
    seconds,
    intervals,
    evaluations,
    ...(optimal && { optimal }),
    ...(error && { error }),
    ...(stall !== undefined && { stall }),
  };
}

export function decodeSpec({ box, ...spec }: JobSpec__Output): JobSpec {
  return withOwnOptions({
    ...spec,
    ...(box ? { box } : {}),
    energyModel: receivedModel(required(spec.energyModel, 'energy_model')),
    limits: decodeLimits(spec.limits),
    firefly: spec.firefly ?? PAPER_CONSTANTS,
    top: spec.top || 1,
    native: spec.native.length > 0 ? spec.native : undefined,
  });
}

export function decodeStatus(status: JobStatus__Output): JobStatus {
  return { ...status, spec: decodeSpec(required(status.spec, 'spec')) } as JobStatus;
}

export function decodeUpdate({ results, current, ...counts }: Update__Output): Update {
  return {
    ...counts,
    results: results.map(decodeStatus),
    current: current ? decodeStatus(current) : undefined,
  };
}

/** A matrix is most of a short job's bytes. */
export function abridgedSpec(spec: JobSpec): JobSpec {
  return { ...spec, energyModel: abridged(spec.energyModel) };
}

export function decodeBarrier(barrier: Barrier__Output): BarrierMessage {
  const guidance = required(barrier.guidance, 'guidance');
  return { ...barrier, guidance: { ...guidance, sbest: required(guidance.sbest, 'sbest') } };
}

/** Undefined for a kind of message that this release does not know. */
export function decodeAgentMessage({
  hello,
  report,
  answers,
  heartbeat,
  goodbye,
}: AgentMessage__Output): AgentMessage | undefined {
  if (hello) return { hello };
  if (heartbeat) return { heartbeat };
  if (goodbye) return { goodbye: {} };
  if (answers) return { answers };
  if (!report) return undefined;
  const outcomes = report.outcomes.map((outcome) => ({
    ...outcome,
    member: required(outcome.member, 'member in an outcome'),
  }));
  return { report: { ...report, outcomes } };
}

/** Undefined for a kind of message that this release does not know. */
export function decodeCoordinatorMessage({
  welcome,
  slice,
  leases,
  release,
  refusal,
  barrier,
}: CoordinatorMessage__Output): CoordinatorMessage | undefined {
  if (welcome) return { welcome };
  if (refusal) return { refusal };
  if (barrier) return { barrier: decodeBarrier(barrier) };
  if (leases) return { leases };
  if (release) return { release };
  return slice
    ? { slice: { ...slice, spec: slice.spec ? decodeSpec(slice.spec) : undefined } }
    : undefined;
}
