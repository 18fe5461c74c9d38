// Keeps a gRPC stream to the coordinator, with a new Agent on each.

import { setTimeout as sleep } from 'node:timers/promises';
import { type ServiceError, status as Code } from '@grpc/grpc-js';
import type { CoordinatorMessage__Output } from '../proto/generated/firefold/v1/CoordinatorMessage.js';
import { InputError } from '../shared/errors.js';
import { Dialler } from '../shared/plumbing/transport/dialler.js';
import {
  type CoordinatorAccess,
  explainGrpcFailure,
} from '../shared/plumbing/transport/grpc-access.js';
import { HEARTBEAT_MS } from '../shared/plumbing/transport/messages.js';
import { Agents } from '../shared/plumbing/transport/proto.js';
import { decodeCoordinatorMessage } from '../shared/plumbing/transport/wire.js';
import { Agent, type AgentParts } from './agent.js';

const RETRY_MS = 250;

export class CoordinatorLink {
  private agent?: Agent;
  private hangUp = (): void => undefined;
  private isStopped = false;
  private readonly stopped: Promise<void>;

  constructor(
    private readonly access: CoordinatorAccess,
    private readonly parts: AgentParts,
  ) {
    this.stopped = this.stayConnected();
  }

  get isRegistered(): boolean {
    return this.agent?.isRegistered ?? false;
  }

  /** Ending the stream hands the slice back at once. */
  stop(): Promise<void> {
    this.isStopped = true;
    this.hangUp();
    return this.stopped;
  }

  private async stayConnected(): Promise<void> {
    for (let lastProblem = ''; !this.isStopped; await sleep(RETRY_MS)) {
      const { wasRegistered, problem } = await this.work();
      if (this.isStopped) return;
      const fields = { coordinator: this.access.address, problem };
      if (wasRegistered) this.parts.log.warn('lost the coordinator; reconnecting', fields);
      else if (problem !== lastProblem) {
        this.parts.log.warn('cannot reach the coordinator; still trying', fields);
      }
      lastProblem = wasRegistered ? '' : problem;
    }
  }

  /** One stream, from hello to its end. A new client each time looks the name up again. */
  private async work(): Promise<{ wasRegistered: boolean; problem: string }> {
    const client = new Agents(this.access.address, this.access.credentials, this.access.options);
    const dialler = new Dialler();
    let silence: string | undefined;
    dialler.expectAnswer((cause) => {
      silence = cause;
      stream.cancel();
    });
    const stream = dialler.run(() => client.Work(this.access.metadata));
    this.hangUp = () => stream.cancel();
    const agent = new Agent(this.parts, {
      send: (message) => stream.write(message),
      close: this.hangUp,
    });
    this.agent = agent;
    const heartbeats = setInterval(() => agent.heartbeat(), HEARTBEAT_MS);
    stream.on('data', (wire: CoordinatorMessage__Output) => {
      try {
        const message = decodeCoordinatorMessage(wire);
        dialler.answered();
        if (message && this.agent === agent) agent.receive(message);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.parts.log.error(`the coordinator sent nonsense: ${error.message}`);
        stream.cancel();
      }
    });
    const failure = await new Promise<ServiceError | undefined>((resolve) => {
      stream.on('error', resolve).on('end', () => resolve(undefined));
    });

    clearInterval(heartbeats);
    const wasRegistered = agent.isRegistered;
    this.agent = undefined;
    agent.closed();
    client.close();
    dialler.close();
    if (failure?.code === Code.UNAUTHENTICATED) this.parts.onRefusal(failure.details);
    const cause = silence ?? (failure?.details || 'the stream was closed');
    return {
      wasRegistered,
      problem: wasRegistered
        ? cause
        : explainGrpcFailure(await this.access.realCause(cause, dialler.reached)),
    };
  }
}
