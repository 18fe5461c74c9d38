// Carries gRPC calls to the coordinator, after checking the token.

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
import { EnvironmentError, InputError, messageOf } from '../shared/errors.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { tokenProblem } from '../shared/plumbing/transport/grpc-access.js';
import { Agents, Jobs } from '../shared/plumbing/transport/proto.js';
import { decodeAgentMessage, decodeSpec } from '../shared/plumbing/transport/wire.js';
import type { Coordinator } from './coordinator.js';
import { watchJob } from './watch.js';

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
  const unary = <T>(call: Call, answer: sendUnaryData<T>, handle: () => T): void => {
    try {
      authenticate(call);
      answer(null, handle());
    } catch (error) {
      answer(toStatus(error));
    }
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
    Submit: (call, answer) =>
      unary(call, answer, () => ({
        jobIds: coordinator.submit(call.request.specs.map(decodeSpec)),
      })),
    Cancel: (call, answer) => unary(call, answer, () => coordinator.cancel(call.request.jobId)),
    List: (stream) =>
      streaming(stream, () => {
        for (const job of coordinator.queue.all()) {
          stream.write({ ...coordinator.statusOf(job), trace: [] });
        }
        stream.end();
      }),
    Watch: (stream) =>
      streaming(stream, async () => {
        const gone = new AbortController();
        stream.on('cancelled', () => gone.abort());
        // A watcher that does not read misses statuses, rather than fill the coordinator's memory.
        const show = (status: object): unknown => stream.writableLength > 0 || stream.write(status);
        stream.write(await watchJob(coordinator, stream.request.jobId, show, gone.signal));
        stream.end();
      }),
  };
  server.addService(Agents.service, agents);
  server.addService(Jobs.service, jobs);
}
