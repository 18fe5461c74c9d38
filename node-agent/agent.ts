// A node agent: take slices and leases, hand them to the threads, and answer. It does no I/O of its
// own, and no search on the thread that it runs on.

import type { Log } from '../shared/plumbing/log/log.js';
import type { BarrierSubscriber, Inlet, Outlet } from '../shared/plumbing/transport/links.js';
import {
  type AgentMessage,
  type BarrierMessage,
  type CoordinatorMessage,
  type Release,
  type Slice,
  subjectFor,
  type Welcome,
} from '../shared/plumbing/transport/messages.js';
import { SEARCH_VERSION } from '../shared/science/search/algorithm.js';
import { HeldLeases } from './held-leases.js';
import { HeldSlices } from './held-slices.js';
import type { Workforce } from './workforce.js';

const DEAF_AFTER_HEARTBEATS = 2;

export interface AgentParts {
  name: string;
  workforce: Workforce;
  /** Without NATS, barriers come on the stream. */
  barriers?: BarrierSubscriber;
  log: Log;
  onRefusal(reason: string): void;
}

/** The life of one stream. Nothing is carried over to the next: the coordinator has it all. */
export class Agent implements Inlet<CoordinatorMessage> {
  private readonly slices: HeldSlices;
  private readonly leases: HeldLeases;
  private welcome?: Welcome;
  private hasWorked = false;
  /** What ends each subscription, by the id of the job or of this agent. */
  private readonly subscriptions = new Map<string, () => void>();
  private heartbeatsWithoutBarrier = 0;

  constructor(
    private readonly parts: AgentParts,
    private readonly outlet: Outlet<AgentMessage>,
  ) {
    const { name, workforce, barriers } = parts;
    this.slices = new HeldSlices(workforce, (report) => outlet.send({ report }));
    this.leases = new HeldLeases(workforce, (answers) => outlet.send({ answers: { answers } }));
    outlet.send({
      hello: {
        name,
        threads: workforce.threads,
        searchVersion: SEARCH_VERSION,
        withoutNats: !barriers,
      },
    });
  }

  get isRegistered(): boolean {
    return this.welcome !== undefined;
  }

  /** False if its coordinator sends barriers on the stream. */
  get needsNats(): boolean {
    return Boolean(this.welcome?.barrierSubject);
  }

  receive(message: CoordinatorMessage): void {
    if ('welcome' in message) this.register(message.welcome);
    else if ('refusal' in message) this.parts.onRefusal(message.refusal.reason);
    else if ('release' in message) this.release(message.release);
    else if ('slice' in message) this.hold(message.slice);
    else if ('barrier' in message) this.hear(message.barrier);
    else if (this.welcome) this.leases.take(message.leases.leases);
    if ('slice' in message || 'leases' in message) this.noteWork();
  }

  closed(): void {
    this.welcome = undefined;
    this.release({ leaseIds: this.leases.ids, plans: this.slices.plans });
  }

  /** To be called every HEARTBEAT_MS. */
  heartbeat(): void {
    if (!this.welcome) return;
    if (this.slices.awaitsBarrier) this.heartbeatsWithoutBarrier++;
    this.sendHeartbeat();
  }

  private sendHeartbeat(): void {
    const { slices, leases } = this;
    const { workingPlans } = slices;
    leases.sendAnswers();
    const leaseIds = leases.ids;
    this.outlet.send({
      heartbeat: {
        busy: workingPlans.length + leaseIds.length > 0,
        deaf: this.heartbeatsWithoutBarrier > DEAF_AFTER_HEARTBEATS,
        leaseIds,
        plans: slices.plans,
        workingPlans,
      },
    });
  }

  private noteWork(): void {
    if (this.hasWorked) return;
    this.hasWorked = true;
    this.parts.log.info('began to work', { agent: this.welcome?.agentId });
  }

  private register(welcome: Welcome): void {
    this.welcome = welcome;
    this.subscribe(welcome.agentId);
    this.parts.log.info('registered with the coordinator', { agent: welcome.agentId });
  }

  private subscribe(id: string): void {
    const subject = this.welcome?.barrierSubject;
    const { barriers } = this.parts;
    if (!subject || !barriers || this.subscriptions.has(id)) return;
    const end = barriers.subscribe(subjectFor(subject, id), (barrier) => this.hear(barrier));
    this.subscriptions.set(id, end);
  }

  private hold(slice: Slice): void {
    if (slice.incarnation !== this.welcome?.incarnation) return;
    const { jobId: job, interval, members } = slice;
    const agent = this.welcome.agentId;
    this.parts.log.debug('received a slice', { agent, job, interval, members: members.length });
    const isAtWork = this.slices.workingPlans.includes(slice.plan);
    this.subscribe(job);
    this.slices.hold(slice);
    // Overdue work has been dealt again, and the job's time limit waits for word that it is running.
    if (isAtWork) this.sendHeartbeat();
  }

  private hear(barrier: BarrierMessage): void {
    if (barrier.incarnation !== this.welcome?.incarnation) return;
    this.heartbeatsWithoutBarrier = 0;
    // A barrier that comes while its members are running is a repeat, so the interval is a long one.
    if (this.slices.takeConfirmation(barrier.jobId)) this.sendHeartbeat();
    this.slices.hear(barrier);
  }

  private release({ leaseIds, plans }: Release): void {
    this.leases.release(leaseIds);
    this.slices.release(plans);
    for (const [id, end] of this.subscriptions) {
      if (id === this.welcome?.agentId || this.slices.holds(id)) continue;
      end();
      this.subscriptions.delete(id);
    }
  }
}
