// Keeps a gRPC stream to the coordinator, with a new Agent on each.

import { setTimeout as sleep } from 'node:timers/promises';
import { type ServiceError, status as Code } from '@grpc/grpc-js';
import type { CoordinatorMessage__Output } from '../proto/generated/firefold/v1/CoordinatorMessage.js';
import { InputError } from '../shared/errors.js';
import { type Address, formatAddress } from '../shared/plumbing/config/parsers.js';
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
const GOODBYE_MS = 200;
/** A frozen coordinator is left within 5 s, by when another has taken over. */
const AGENT_OPTIONS = { 'grpc.keepalive_time_ms': 1000, 'grpc.keepalive_timeout_ms': 4000 };

export interface Coordinators {
  /** Asked again after each round of them. */
  addresses(): readonly Address[];
  accessTo(address: Address): Promise<CoordinatorAccess>;
}

interface Ending {
  wasRegistered: boolean;
  problem: string;
}

export class CoordinatorLink {
  private agent?: Agent;
  private leave = (): void => undefined;
  private isStopped = false;
  private readonly stopped: Promise<void>;

  constructor(
    private readonly coordinators: Coordinators,
    private readonly parts: AgentParts,
  ) {
    this.stopped = this.stayConnected();
  }

  get isRegistered(): boolean {
    return this.agent?.isRegistered ?? false;
  }

  get needsNats(): boolean {
    return this.agent?.needsNats ?? false;
  }

  /** Ending the stream hands the slice back at once. */
  stop(): Promise<void> {
    this.isStopped = true;
    this.leave();
    return this.stopped;
  }

  private async stayConnected(): Promise<void> {
    const lastProblems = new Map<string, string>();
    for (; !this.isStopped; await sleep(RETRY_MS)) {
      for (const address of this.coordinators.addresses()) {
        const { wasRegistered, problem } = await this.workAt(address);
        if (this.isStopped) return;
        const coordinator = formatAddress(address);
        const fields = { coordinator, problem };
        if (wasRegistered) this.parts.log.warn('lost the coordinator; reconnecting', fields);
        else if (problem !== lastProblems.get(coordinator)) {
          this.parts.log.warn('cannot reach the coordinator; still trying', fields);
        }
        lastProblems.set(coordinator, wasRegistered ? '' : problem);
      }
    }
  }

  private async workAt(address: Address): Promise<Ending> {
    try {
      const access = await this.coordinators.accessTo(address);
      return this.isStopped ? { wasRegistered: false, problem: '' } : await this.work(access);
    } catch (error) {
      // A secret that is being replaced may be unreadable for a moment.
      if (!(error instanceof InputError)) throw error;
      return { wasRegistered: false, problem: error.message };
    }
  }

  /** One stream, from hello to its end. A new client each time looks the name up again. */
  private async work(access: CoordinatorAccess): Promise<Ending> {
    const client = new Agents(access.address, access.credentials, {
      ...access.options,
      ...AGENT_OPTIONS,
    });
    const dialler = new Dialler();
    let silence: string | undefined;
    dialler.expectAnswer((cause) => {
      silence = cause;
      stream.cancel();
    });
    const stream = dialler.run(() => client.Work(access.metadata));
    const hangUp = (): void => stream.cancel();
    this.leave = () => {
      stream.write({ goodbye: {} });
      setTimeout(hangUp, GOODBYE_MS).unref();
    };
    const agent = new Agent(this.parts, {
      send: (message) => stream.write(message),
      close: hangUp,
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
    this.leave = () => undefined;
    agent.closed();
    client.close();
    dialler.close();
    if (failure?.code === Code.UNAUTHENTICATED) this.parts.onRefusal(failure.details);
    const cause = silence ?? (failure?.details || 'the stream was closed');
    return {
      wasRegistered,
      problem: wasRegistered
        ? cause
        : explainGrpcFailure(await access.realCause(cause, dialler.reached)),
    };
  }
}
