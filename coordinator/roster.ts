// Which agents are connected, and which of them can be given work.

import { LIMITS } from '../shared/limits.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { SEARCH_VERSION } from '../shared/science/search/algorithm.js';
import { shorten } from '../shared/text.js';
import type { Inlet, Outlet } from '../shared/plumbing/transport/links.js';
import type {
  AgentMessage,
  Answer,
  CoordinatorMessage,
  Heartbeat,
  Hello,
  Report,
  Welcome,
} from '../shared/plumbing/transport/messages.js';

const SILENCE_LIMIT_MS = 3000;
/** A longer gap between ticks means that the coordinator itself was paused, not its agents. */
export const LONGEST_TICK_MS = 500;

export interface Peer {
  id: string;
  name: string;
  threads: number;
  outlet: Outlet<CoordinatorMessage>;
  /** It missed a deadline and has not caught up. */
  isLate: boolean;
  /** Otherwise its barriers go over its stream. */
  usesNats: boolean;
  /** It said goodbye, or was sent away through no fault of its work. */
  isExcused: boolean;
  /** It hears no barriers. */
  isDeaf: boolean;
  silentMs: number;
}

export interface RosterEvents {
  onJoin(peer: Peer): void;
  onLeave(peer: Peer): void;
  onReport(peer: Peer, report: Report): void;
  onAnswers(peer: Peer, answers: Answer[]): void;
  onHeartbeat(peer: Peer, heartbeat: Heartbeat): void;
  /** Once a stream's message or end has been dealt with, so never inside another event. */
  afterAny(): void;
}

export interface AgentInlet extends Inlet<AgentMessage> {
  /** For a message that the transport could not make sense of. */
  refuse(reason: string): void;
}

export class Roster {
  readonly peers = new Set<Peer>();
  threads = 0;
  /** Streams that have not said hello yet. */
  private readonly strangers = new Set<Peer>();
  private streams = 0;
  private isClosed = false;

  constructor(
    private readonly welcome: Omit<Welcome, 'agentId'>,
    private readonly events: RosterEvents,
    private readonly log: Log,
  ) {}

  /** Empty without NATS. */
  get barrierSubject(): string {
    return this.welcome.barrierSubject;
  }

  /** The agents in the best condition that any is in, for work that comes by NATS or does not. */
  fittest(needsNats: boolean, shunned: ReadonlySet<Peer>): Peer[] {
    const flaws = (peer: Peer): number =>
      4 * Number(needsNats && peer.isDeaf) + 2 * Number(shunned.has(peer)) + Number(peer.isLate);
    const all = [...this.peers];
    const fewest = Math.min(...all.map(flaws));
    return all.filter((peer) => flaws(peer) === fewest);
  }

  accept(outlet: Outlet<CoordinatorMessage>): AgentInlet {
    const id = `agent-${++this.streams}`;
    const peer = {
      ...{ id, name: '', threads: 0, outlet, silentMs: 0 },
      ...{ isLate: false, isDeaf: false, usesNats: false, isExcused: false },
    };
    if (this.isClosed) outlet.close();
    else this.strangers.add(peer);
    const thenCarryOn = (action: () => void): void => {
      action();
      this.events.afterAny();
    };
    return {
      receive: (message) => thenCarryOn(() => this.receive(peer, message)),
      refuse: (reason) => thenCarryOn(() => this.refuse(peer, reason)),
      closed: () => thenCarryOn(() => this.remove(peer, 'its stream closed')),
    };
  }

  refuse(peer: Peer, reason: string): void {
    if (!this.peers.has(peer) && !this.strangers.has(peer)) return;
    this.log.warn('refused an agent', { agent: peer.id, name: peer.name, reason });
    peer.outlet.send({ refusal: { reason } });
    this.remove(peer, 'it was refused');
  }

  close(): void {
    this.isClosed = true;
    for (const peer of [...this.peers, ...this.strangers]) {
      peer.isExcused = true;
      this.remove(peer, 'this coordinator is stopping');
    }
  }

  tick(elapsedMs: number): void {
    for (const peer of [...this.peers, ...this.strangers]) {
      peer.silentMs += elapsedMs;
      if (peer.silentMs > SILENCE_LIMIT_MS) this.remove(peer, 'it fell silent');
    }
  }

  private receive(peer: Peer, message: AgentMessage): void {
    if (this.strangers.has(peer) && 'hello' in message) this.admit(peer, message.hello);
    if (!this.peers.has(peer)) return;
    peer.silentMs = 0;
    if ('report' in message) this.events.onReport(peer, message.report);
    else if ('answers' in message) this.events.onAnswers(peer, message.answers.answers);
    else if ('heartbeat' in message) this.noteHeartbeat(peer, message.heartbeat);
    else if ('goodbye' in message) {
      peer.isExcused = true;
      this.remove(peer, 'it is stopping');
    }
  }

  private admit(peer: Peer, { name, threads, searchVersion, withoutNats }: Hello): void {
    peer.usesNats = !withoutNats && this.barrierSubject !== '';
    peer.name = shorten(name, LIMITS.maxNameLength);
    peer.threads = threads;
    if (searchVersion !== SEARCH_VERSION) {
      const versions = `the agent has search version ${searchVersion}, the coordinator ${SEARCH_VERSION}`;
      this.refuse(peer, `${versions}; run the same release of Firefold on both`);
    } else if (threads < 1 || threads > LIMITS.maxThreads) {
      this.refuse(peer, `an agent must have 1 to ${LIMITS.maxThreads} threads; change --threads`);
    } else if (this.peers.size >= LIMITS.maxAgents) {
      this.refuse(peer, `the coordinator has its limit of ${LIMITS.maxAgents} agents; stop some`);
    } else {
      this.strangers.delete(peer);
      this.peers.add(peer);
      this.threads += threads;
      const barrierSubject = peer.usesNats ? this.barrierSubject : '';
      peer.outlet.send({ welcome: { ...this.welcome, barrierSubject, agentId: peer.id } });
      this.log.info('an agent joined', { agent: peer.id, name: peer.name, threads });
      this.events.onJoin(peer);
    }
  }

  private noteHeartbeat(peer: Peer, heartbeat: Heartbeat): void {
    const { busy, deaf } = heartbeat;
    if (deaf && peer.usesNats && !peer.isDeaf) {
      this.log.warn('an agent hears no barriers; check that both use the same NATS', {
        agent: peer.id,
      });
    }
    peer.isDeaf = deaf && peer.usesNats;
    if (!busy) peer.isLate = false;
    this.events.onHeartbeat(peer, heartbeat);
  }

  private remove(peer: Peer, reason: string): void {
    const wasMember = this.peers.delete(peer);
    if (!wasMember && !this.strangers.delete(peer)) return;
    peer.outlet.close();
    if (!wasMember) return;
    this.threads -= peer.threads;
    this.log.info('an agent left', { agent: peer.id, name: peer.name, reason });
    this.events.onLeave(peer);
  }
}
