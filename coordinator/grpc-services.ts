// Carries gRPC calls to the coordinator, after checking the token.

import { once } from 'node:events';
import type { Writable } from 'node:stream';
import {
  type Metadata,
  type sendUnaryData,
  type Server,
  status as Code,
  type StatusObject,
} from '@grpc/grpc-js';
import type { AgentMessage__Output } from '../proto/generated/firefold/v1/AgentMessage.js';
import type { AgentsHandlers } from '../proto/generated/firefold/v1/Agents.js';
import type { JobsHandlers } from '../proto/generated/firefold/v1/Jobs.js';
import type { SubmitRequest__Output } from '../proto/generated/firefold/v1/SubmitRequest.js';
import { EnvironmentError, InputError, messageOf } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import { plural } from '../shared/text.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { tokenProblem } from '../shared/plumbing/transport/grpc-access.js';
import { Agents, Jobs } from '../shared/plumbing/transport/proto.js';
import {
  abridgedSpec,
  decodeAgentMessage,
  decodeLimits,
  decodeSpec,
} from '../shared/plumbing/transport/wire.js';
import type { JobStatus, Submission } from '../shared/science/jobs/job-status.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import type { Coordinator } from './coordinator.js';
import { cancelJobs, followJobs } from './follow.js';
import { statusesOf, statusOf } from './status.js';

class Unauthenticated extends Error {}

interface Call {
  metadata: Metadata;
  getPeer(): string;
}

function codeFor(error: unknown): Code {
  if (error instanceof Unauthenticated) return Code.UNAUTHENTICATED;
  if (error instanceof InputError) return Code.INVALID_ARGUMENT;
  return error instanceof EnvironmentError ? Code.FAILED_PRECONDITION : Code.UNKNOWN;
}

function toStatus(error: unknown): Partial<StatusObject> {
  return { code: codeFor(error), details: messageOf(error) };
}

/** A client that does not read holds up its own stream, rather than fill the coordinator's memory. */
async function send(
  stream: Writable,
  messages: (gone: AbortSignal) => AsyncIterable<object> | Iterable<object>,
): Promise<void> {
  const gone = new AbortController();
  stream.on('cancelled', () => gone.abort());
  for await (const message of messages(gone.signal)) {
    if (gone.signal.aborted) return;
    if (!stream.write(message)) await once(stream, 'drain', { signal: gone.signal });
  }
  stream.end();
}

function abridgedStatus(status: JobStatus): JobStatus {
  return { ...status, spec: abridgedSpec(status.spec) };
}

/** Checks each message as it comes, so that a large batch does not hold everything else up. */
async function submit(
  coordinator: Coordinator,
  requests: AsyncIterable<SubmitRequest__Output> | SubmitRequest__Output[],
): Promise<Submission> {
  const specs: JobSpec[] = [];
  let batchId: string | undefined;
  let awaitsMore = false;
  for await (const request of requests) {
    batchId ??= request.batchId;
    awaitsMore = request.more;
    if (coordinator.queue.batch(batchId)) continue;
    const part = request.specs.map(decodeSpec);
    if (specs.length + part.length > LIMITS.maxRecords) {
      throw new InputError(
        `a batch can have at most ${plural(LIMITS.maxRecords, 'job')}; split it`,
      );
    }
    coordinator.queue.checkRoomFor(specs.length + part.length);
    coordinator.check(part);
    for (const spec of part) specs.push(spec);
  }
  if (awaitsMore) throw new InputError('the submission was cut short; end it with "more" false');
  return coordinator.submit(specs, batchId || undefined);
}

export function addServices(
  server: Server,
  coordinator: Coordinator,
  token: string | undefined,
  log: Log,
): void {
  const authenticate = (call: Call): void => {
    const problem = tokenProblem(call.metadata, token);
    if (problem === undefined) return;
    log.warn('refused a call with a wrong or missing token', { peer: call.getPeer() });
    throw new Unauthenticated(problem);
  };
  const unary = <T>(call: Call, answer: sendUnaryData<T>, handle: () => Promise<T> | T): void => {
    const run = async (): Promise<void> => {
      authenticate(call);
      answer(null, await handle());
    };
    run().catch((error: unknown) => answer(toStatus(error)));
  };
  const streaming = (
    call: Call & NodeJS.EventEmitter,
    handle: () => Promise<void> | void,
  ): void => {
    const run = async (): Promise<void> => {
      authenticate(call);
      await handle();
    };
    run().catch((error: unknown) => call.emit('error', toStatus(error)));
  };

  const agents: AgentsHandlers = {
    Work: (stream) =>
      streaming(stream, () => {
        const inlet = coordinator.roster.accept({
          send: (message) => stream.write(message),
          close: () => stream.end(),
        });
        stream.on('data', (wire: AgentMessage__Output) => {
          try {
            const message = decodeAgentMessage(wire);
            if (message) inlet.receive(message);
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
            inlet.refuse(`the agent sent a malformed report (${error.message})`);
          }
        });
        for (const event of ['end', 'cancelled', 'error']) stream.on(event, () => inlet.closed());
      }),
  };

  const jobs: JobsHandlers = {
    Submit: (call, answer) => unary(call, answer, () => submit(coordinator, [call.request])),
    SubmitBatch: (call, answer) => unary(call, answer, () => submit(coordinator, call)),
    Cancel: (call, answer) =>
      unary(call, answer, () => {
        coordinator.cancel([call.request.jobId]);
        return statusOf(coordinator, call.request.jobId);
      }),
    CancelBatch: (call, answer) =>
      unary(call, answer, async () => ({ jobs: await cancelJobs(coordinator, call.request.id) })),
    Delete: (call, answer) =>
      unary(call, answer, () => ({ jobs: coordinator.delete(call.request.id) })),
    Resume: (call, answer) =>
      unary(call, answer, () => {
        const { id, limits, ...flags } = call.request;
        return { jobs: coordinator.resume(id, { ...flags, limits: decodeLimits(limits) }) };
      }),
    List: (stream) =>
      streaming(stream, () =>
        send(stream, function* () {
          for (const status of statusesOf(coordinator, stream.request.id)) {
            yield { ...status, trace: [] };
          }
        }),
      ),
    Watch: (stream) =>
      streaming(stream, () =>
        send(stream, async function* (signal) {
          const { id } = coordinator.queue.find(stream.request.jobId);
          for await (const { results, current } of followJobs(coordinator, id, { signal })) {
            // An end is told only once it is saved.
            yield* current && current.state !== 'ended' ? [current] : results;
          }
        }),
      ),
    Follow: (stream) =>
      streaming(stream, () =>
        send(stream, async function* (signal) {
          const { id, cursor } = stream.request;
          for await (const update of followJobs(coordinator, id, { cursor, signal })) {
            const { results, current } = update;
            yield {
              ...update,
              results: results.map(abridgedStatus),
              current: current && abridgedStatus(current),
            };
          }
        }),
      ),
  };
  server.addService(Agents.service, agents);
  server.addService(Jobs.service, jobs);
}
