// A node agent: hold a slice, hear a barrier, advance, report, wait. It does no I/O of its own.

import type { Log } from '../shared/plumbing/log/log.js';
import {
  type Guidance,
  type Member,
  type Outcome,
  SEARCH_VERSION,
} from '../shared/science/search/algorithm.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { inBatches } from '../shared/batches.js';
import { membersPerMessage } from '../shared/plumbing/transport/message-size.js';
import type { BarrierSubscriber, Inlet, Outlet } from '../shared/plumbing/transport/links.js';
import type {
  AgentMessage,
  BarrierMessage,
  CoordinatorMessage,
  Slice,
  Welcome,
} from '../shared/plumbing/transport/messages.js';

const DEAF_AFTER_HEARTBEATS = 2;

export interface Task {
  /** The same for all tasks of one job, so that a thread prepares it once. */
  jobKey: string;
  spec: JobSpec;
  guidance: Guidance;
  members: Member[];
}

export interface Workforce {
  readonly threads: number;
  /** Calls `done` later, with the outcomes of the members that were not abandoned. */
  advance(task: Task, done: (outcomes: Outcome[], seconds: number) => void): void;
  /** Drops the members that no thread has started on. */
  abandonQueued(): void;
}

export interface AgentParts {
  name: string;
  workforce: Workforce;
  barriers: BarrierSubscriber;
  log: Log;
  onRefusal(reason: string): void;
}

/** How far a coordinator has come. */
interface Stage {
  plan: number;
  interval: number;
}

function stageOf({ plan, guidance }: BarrierMessage): Stage {
  return { plan, interval: guidance.interval };
}

function compare(a: Stage, b: Stage): number {
  return a.plan - b.plan || a.interval - b.interval;
}

/** What the agent holds under one plan. Its interval is that of the latest slice. */
interface Holding extends Stage {
  spec: JobSpec;
  members: Map<number, Held>;
}

interface Held {
  member: Member;
  /** The interval that it is to run next. */
  interval: number;
  isRunning: boolean;
  /** It is as this agent left it, and the barrier may yet say that it has been replaced. */
  isOwnWork: boolean;
}

/** The life of one stream. Nothing is carried over to the next: the coordinator has it all. */
export class Agent implements Inlet<CoordinatorMessage> {
  private welcome?: Welcome;
  private holding?: Holding;
  private barrier?: BarrierMessage;
  private runningTasks = 0;
  private heartbeatsWithoutBarrier = 0;

  constructor(
    private readonly parts: AgentParts,
    private readonly outlet: Outlet<AgentMessage>,
  ) {
    const { name, workforce } = parts;
    outlet.send({ hello: { name, threads: workforce.threads, searchVersion: SEARCH_VERSION } });
  }

  get isRegistered(): boolean {
    return this.welcome !== undefined;
  }

  receive(message: CoordinatorMessage): void {
    if ('welcome' in message) this.register(message.welcome);
    else if ('slice' in message) this.hold(message.slice);
    else this.parts.onRefusal(message.refusal.reason);
  }

  closed(): void {
    this.welcome = this.holding = undefined;
    this.parts.workforce.abandonQueued();
  }

  /** To be called every HEARTBEAT_MS. */
  heartbeat(): void {
    if (!this.welcome) return;
    const awaitsBarrier = this.holding !== undefined && this.isNewerThanBarrier(this.holding);
    this.heartbeatsWithoutBarrier = awaitsBarrier ? this.heartbeatsWithoutBarrier + 1 : 0;
    const deaf = this.heartbeatsWithoutBarrier > DEAF_AFTER_HEARTBEATS;
    this.outlet.send({ heartbeat: { busy: this.runningTasks > 0, deaf } });
  }

  private register(welcome: Welcome): void {
    this.welcome = welcome;
    this.parts.barriers.subscribe(welcome.barrierSubject, (barrier) => this.hear(barrier));
    this.parts.log.info('registered with the coordinator', { agent: welcome.agentId });
  }

  private hold({ incarnation, jobId, plan, interval, spec, members }: Slice): void {
    if (incarnation !== this.welcome?.incarnation || plan < (this.holding?.plan ?? 0)) return;
    if (plan !== this.holding?.plan) {
      // The slice that had the spec was lost, and the coordinator will deal these members anew.
      if (!spec) return;
      this.parts.workforce.abandonQueued();
      this.holding = { plan, interval, spec, members: new Map() };
    }
    // A barrier that claims to be ahead of the coordinator would hide the real ones for ever.
    if (this.barrier && compare(stageOf(this.barrier), { plan, interval }) > 0) {
      this.barrier = undefined;
    }
    this.holding.interval = Math.max(this.holding.interval, interval);
    for (const member of members) {
      const held = this.holding.members.get(member.index);
      if (held?.isRunning && held.interval === interval) continue;
      this.holding.members.set(member.index, {
        member,
        interval,
        isRunning: false,
        isOwnWork: false,
      });
    }
    const agent = this.welcome.agentId;
    this.parts.log.debug('received a slice', {
      agent,
      job: jobId,
      interval,
      members: members.length,
    });
    this.advanceDueMembers();
  }

  private hear(barrier: BarrierMessage): void {
    if (barrier.incarnation !== this.welcome?.incarnation) return;
    if (!this.isNewerThanBarrier(stageOf(barrier))) return;
    this.barrier = barrier;
    this.advanceDueMembers();
  }

  private isNewerThanBarrier(stage: Stage): boolean {
    return !this.barrier || compare(stage, stageOf(this.barrier)) > 0;
  }

  private advanceDueMembers(): void {
    const { holding, barrier } = this;
    if (!holding || barrier?.plan !== holding.plan) return;
    const { incarnation, jobId, guidance } = barrier;
    const { interval } = guidance;
    const replaced = new Set(barrier.replaced);
    const due = [...holding.members.values()].filter(
      (held) =>
        held.interval === interval &&
        !held.isRunning &&
        !(held.isOwnWork && replaced.has(held.member.index)),
    );
    if (due.length === 0) return;
    for (const held of due) held.isRunning = true;

    const { spec } = holding;
    const members = due.map((held) => held.member);
    this.runningTasks++;
    this.parts.workforce.advance(
      { jobKey: incarnation + jobId, spec, guidance, members },
      (outcomes, seconds) => {
        this.runningTasks--;
        if (!this.welcome) return;
        for (const { member } of outcomes) {
          if (holding.members.get(member.index)?.interval !== interval) continue;
          holding.members.set(member.index, {
            member,
            interval: interval + 1,
            isRunning: false,
            isOwnWork: true,
          });
        }
        for (const batch of inBatches(outcomes, membersPerMessage(spec.sequence.length))) {
          const busySeconds = (seconds * batch.length) / outcomes.length;
          this.outlet.send({
            report: { incarnation, jobId, interval, outcomes: batch, busySeconds },
          });
        }
      },
    );
  }
}
