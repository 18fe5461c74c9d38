// From decoded protobuf, where any message may be absent, to the project's own types.
// The other way needs no code: those types can be encoded as they are.

import type { AgentMessage__Output } from '../../../proto/generated/firefold/v1/AgentMessage.js';
import type { Barrier__Output } from '../../../proto/generated/firefold/v1/Barrier.js';
import type { CoordinatorMessage__Output } from '../../../proto/generated/firefold/v1/CoordinatorMessage.js';
import type { JobSpec__Output } from '../../../proto/generated/firefold/v1/JobSpec.js';
import type { JobStatus__Output } from '../../../proto/generated/firefold/v1/JobStatus.js';
import { InputError } from '../../errors.js';
import { builtInModel } from '../../science/model/energy-model.js';
import { type JobSpec, PAPER_CONSTANTS } from '../../science/search/job-spec.js';
import type { AgentMessage, BarrierMessage, CoordinatorMessage } from './messages.js';
import type { JobStatus } from '../../science/search/job-status.js';

function required<T>(field: T | null | undefined, name: string): T {
  if (field === null || field === undefined) throw new InputError(`the message has no ${name}`);
  return field;
}

export function decodeSpec(spec: JobSpec__Output): JobSpec {
  const model = required(spec.energyModel, 'energy_model');
  const { target, seconds, intervals, evaluations } = spec.limits ?? {};
  return {
    ...spec,
    energyModel: (model.alphabet ? undefined : builtInModel(model.name)) ?? model,
    limits: { target, seconds, intervals, evaluations },
    firefly: spec.firefly ?? PAPER_CONSTANTS,
    top: spec.top || 1,
  };
}

export function decodeStatus(status: JobStatus__Output): JobStatus {
  return { ...status, spec: decodeSpec(required(status.spec, 'spec')) } as JobStatus;
}

export function decodeBarrier(barrier: Barrier__Output): BarrierMessage {
  const guidance = required(barrier.guidance, 'guidance');
  return { ...barrier, guidance: { ...guidance, sbest: required(guidance.sbest, 'sbest') } };
}

/** Undefined for a kind of message that this release does not know. */
export function decodeAgentMessage({
  hello,
  report,
  heartbeat,
}: AgentMessage__Output): AgentMessage | undefined {
  if (hello) return { hello };
  if (heartbeat) return { heartbeat };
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
  refusal,
}: CoordinatorMessage__Output): CoordinatorMessage | undefined {
  if (welcome) return { welcome };
  if (refusal) return { refusal };
  return slice
    ? { slice: { ...slice, spec: slice.spec ? decodeSpec(slice.spec) : undefined } }
    : undefined;
}
