// The barrier of one job: hand out slices, broadcast, gather every member once, and give unanswered
// work to someone else. It does no I/O of its own and is told the time.

import { InputError } from '../shared/errors.js';
import type { Log } from '../shared/plumbing/log/log.js';
import type { Guidance, Member, Outcome } from '../shared/science/search/algorithm.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { inMessages, memberBytes } from '../shared/plumbing/transport/message-size.js';
import type { BarrierMessage, Report } from '../shared/plumbing/transport/messages.js';
import type { Audience } from './broadcast.js';
import { LONGEST_TICK_MS, type Peer, type Roster } from './roster.js';
import { type Shares, Speeds } from './speeds.js';

/** NATS drops what it cannot deliver at once, so an open barrier is broadcast again and again. */
const REPEAT_MS = 200;
/** Work is overdue after GRACE_MS plus PATIENCE times as long as it should take. */
const GRACE_MS = 1000;
const PATIENCE = 3;
/** New slices mean sending the population again, so they must promise a real gain. */
const REBALANCE_EVERY_MS = 500;
const REBALANCE_BELOW = 0.92;

export interface BarrierParts {
  incarnation: string;
  job: { id: string; batchId: string; spec: JobSpec };
  roster: Roster;
  /** Agents on which the job has failed. */
  shunned: ReadonlySet<Peer>;
  log: Log;
  now(): number;
  nextPlan(): number;
  /** How many batches share the agents, and the part of one agent's threads that other jobs have. */
  rivals(): number;
  takenOf(peer: Peer): number;
  /** Throws an InputError that says what is false. */
  checkOutcome(before: Member, outcome: Outcome, guidance: Guidance, isScored?: boolean): void;
  broadcast(barrier: BarrierMessage, audience: Audience): void;
  onTakeBack(peer: Peer, members: readonly number[], heldMs: number): void;
  onFailure(peer: Peer, members: readonly number[], reason: string): void;
  /** `seconds` are those in which the interval had a thread. */
  onComplete(outcomes: Outcome[], seconds: number, wallSeconds: number): void;
}

/** What an agent owes in this interval. */
interface Duty {
  unanswered: Set<number>;
  members: number;
  since: number;
  deadline: number;
  /** The agent has said that it is at work on them. */
  isConfirmed: boolean;
}

interface OpenInterval {
  guidance: Guidance;
  members: readonly Member[];
  replaced: number[];
  outcomes: Outcome[];
  missing: number;
  openedAt: number;
  /** How long it has been worked on, up to `countedAt`. */
  workedMs: number;
  countedAt: number;
  /** Some agent has said that it is at work on it. */
  isBegun: boolean;
  broadcastAt: number;
  duties: Map<Peer, Duty>;
  /** Members that nobody has been asked for. */
  orphans: number[];
  newcomers: Peer[];
}

export class Barrier {
  private readonly speeds = new Speeds();
  plan = 0;
  /** How many members each agent has been dealt under this plan. */
  readonly dealt: Shares = new Map();
  /** What each agent will advance at the next barrier unasked; cleared when that is in doubt. */
  private slices?: Map<Peer, number[]>;
  private balancedAt = 0;
  private current?: OpenInterval;

  /** Reports of earlier plans are for a job that has since been stopped or resized. */
  private readonly firstPlan: number;

  constructor(private readonly parts: BarrierParts) {
    this.firstPlan = parts.nextPlan();
  }

  /** No agent could answer the barrier. */
  get isStalled(): boolean {
    return [...this.parts.roster.peers].every((peer) => peer.isDeaf);
  }

  /** The open interval is known to be in the hands of threads, rather than lost on the way. */
  get isUnderWay(): boolean {
    const duties = [...(this.current?.duties.values() ?? [])];
    return duties.length > 0 && duties.every(({ isConfirmed }) => isConfirmed);
  }

  /** 0 between two intervals. */
  get openSeconds(): number {
    return this.current ? (this.parts.now() - this.current.openedAt) / 1000 : 0;
  }

  /** While the coordinator stood still, it could hear no report. */
  excusePause(ms: number): void {
    for (const duty of this.current?.duties.values() ?? []) duty.deadline += ms;
  }

  confirm(peer: Peer): void {
    const duty = this.current?.duties.get(peer);
    if (!duty || !this.current) return;
    duty.isConfirmed = true;
    // An agent confirms at the first repeat that it hears, so it cannot have begun much earlier.
    if (!this.current.isBegun) {
      this.current.workedMs = Math.min(this.current.workedMs, 2 * REPEAT_MS);
    }
    this.current.isBegun = true;
  }

  /** How long the open interval has had a thread, if the threads are shared evenly. */
  workedSeconds(): number {
    const { current, parts } = this;
    if (!current) return 0;
    const now = parts.now();
    const share = this.isStalled ? 0 : Math.min(1, parts.roster.threads / parts.rivals());
    current.workedMs += share * Math.min(now - current.countedAt, LONGEST_TICK_MS);
    current.countedAt = now;
    return current.workedMs / 1000;
  }

  /** `replaced` are the members that differ from what their agents last made of them. */
  open(guidance: Guidance, members: readonly Member[], replaced: number[]): void {
    const now = this.parts.now();
    const current: OpenInterval = {
      guidance,
      members,
      replaced,
      outcomes: new Array<Outcome>(members.length),
      missing: members.length,
      openedAt: now,
      workedMs: 0,
      countedAt: now,
      isBegun: false,
      broadcastAt: now,
      duties: new Map(),
      orphans: [],
      newcomers: [],
    };
    this.current = current;
    if (this.slices && !this.wouldRebalancingPay(this.slices, members.length, now)) {
      const isReplaced = new Set(replaced);
      for (const [peer, indices] of this.slices) {
        this.addDuty(current, peer, indices);
        this.send(
          current,
          peer,
          indices.filter((index) => isReplaced.has(index)),
        );
      }
    } else {
      this.plan = this.parts.nextPlan();
      this.dealt.clear();
      this.balancedAt = now;
      current.orphans = members.map(({ index }) => index);
      const slices = this.dealOrphans(current);
      this.slices = slices.size > 0 ? slices : undefined;
    }
    this.broadcast(current);
  }

  receive(peer: Peer, report: Report): void {
    const { current, parts } = this;
    if (report.interval !== current?.guidance.interval || report.plan < this.firstPlan) return;
    try {
      for (const outcome of report.outcomes) {
        const { index } = outcome.member;
        if (index >= current.members.length) throw new InputError(`there is no member ${index}`);
        parts.checkOutcome(current.members[index], outcome, current.guidance, report.isScored);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      parts.roster.refuse(peer, `the agent sent a false report (${error.message})`);
      return;
    }
    for (const outcome of report.outcomes) {
      if (outcome.member.index in current.outcomes) continue;
      current.outcomes[outcome.member.index] = outcome;
      current.missing--;
    }
    this.settleDuty(current, peer, report);
    const owed = current.duties.get(peer)?.unanswered;
    const failed = report.failed.filter((index) => owed?.has(index));
    if (failed.length > 0) {
      parts.onFailure(peer, failed, report.failure);
      this.rosterChanged(peer);
    }
    if (current.missing > 0) return;
    // An agent that still owes members holds them at this interval, not the next.
    if (current.duties.size > 0) this.slices = undefined;
    const [seconds, wallSeconds] = [this.workedSeconds(), this.openSeconds];
    this.current = undefined;
    parts.onComplete(current.outcomes, seconds, wallSeconds);
  }

  /** Abandons the open interval, if there is one, and has the agents drop their slices. */
  close(): void {
    this.current = undefined;
    for (const peer of this.dealt.keys()) {
      if (this.parts.roster.peers.has(peer)) {
        peer.outlet.send({ release: { leaseIds: [], plans: [this.plan] } });
      }
    }
    this.dealt.clear();
  }

  /** Call when an agent has joined, left or failed. */
  rosterChanged(peer: Peer): void {
    this.slices = undefined;
    if (!this.current) return;
    this.takeBack(this.current, peer);
    if (this.dealOrphans(this.current).size > 0) this.broadcast(this.current);
  }

  tick(): void {
    const { current, parts } = this;
    if (!current) return;
    const now = parts.now();
    const { isStalled } = this;
    for (const [peer, duty] of current.duties) {
      if (now <= duty.deadline && (!peer.isDeaf || isStalled)) continue;
      // A deaf agent has not started, so its delay says nothing about its speed.
      if (!peer.isDeaf) {
        this.speeds.record(peer, duty.members, current.guidance.steps, now - duty.since, now);
      }
      peer.isLate = true;
      // Waiting for an agent that never began costs the job none of its time.
      if (!current.isBegun) current.workedMs = 0;
      this.takeBack(current, peer);
    }
    const hasDealt = this.dealOrphans(current).size > 0;
    if (hasDealt || now - current.broadcastAt >= REPEAT_MS) this.broadcast(current);
  }

  private broadcast(current: OpenInterval): void {
    const { incarnation, job } = this.parts;
    current.broadcastAt = this.parts.now();
    const { guidance, replaced } = current;
    this.parts.broadcast(
      { incarnation, jobId: job.id, plan: this.plan, guidance, replaced },
      { holders: current.duties.keys(), newcomers: current.newcomers.splice(0) },
    );
  }

  private wouldRebalancingPay(
    slices: Map<Peer, number[]>,
    population: number,
    now: number,
  ): boolean {
    if (now - this.balancedAt < REBALANCE_EVERY_MS) return false;
    this.balancedAt = now;
    const shares: Shares = new Map(Array.from(slices, ([peer, { length }]) => [peer, length]));
    this.speeds.forgetOld(now, shares);
    const better = this.divide(population);
    return this.speeds.makespan(better) < REBALANCE_BELOW * this.speeds.makespan(shares);
  }

  private divide(members: number): Shares {
    const { parts } = this;
    return this.speeds.divide(members, parts.roster.fittest(true, parts.shunned), (peer) =>
      parts.takenOf(peer),
    );
  }

  private addDuty(current: OpenInterval, peer: Peer, indices: readonly number[]): void {
    const now = this.parts.now();
    const earlier = current.duties.get(peer);
    const unanswered = new Set(earlier ? [...earlier.unanswered, ...indices] : indices);
    const expectedMs = this.speeds.expectedMs(peer, unanswered.size, current.guidance.steps);
    current.duties.set(peer, {
      unanswered,
      members: (earlier?.members ?? 0) + indices.length,
      since: earlier?.since ?? now,
      isConfirmed: false,
      deadline: now + GRACE_MS + PATIENCE * this.parts.rivals() * expectedMs,
    });
  }

  private settleDuty(current: OpenInterval, peer: Peer, { outcomes }: Report): void {
    const now = this.parts.now();
    const duty = current.duties.get(peer);
    for (const { member } of outcomes) duty?.unanswered.delete(member.index);
    if (duty?.unanswered.size !== 0) return;
    current.duties.delete(peer);
    peer.isLate = false;
    this.speeds.record(peer, duty.members, current.guidance.steps, now - duty.since, now);
  }

  private takeBack(current: OpenInterval, peer: Peer): void {
    const duty = current.duties.get(peer);
    if (!duty) return;
    current.duties.delete(peer);
    this.slices = undefined;
    const owed = [...duty.unanswered].filter((index) => !(index in current.outcomes));
    current.orphans.push(...owed);
    const { job, log } = this.parts;
    const fields = {
      job: job.id,
      agent: peer.id,
      interval: current.guidance.interval,
      members: owed.length,
    };
    // While NATS is down this recurs every second or so.
    log[peer.isDeaf ? 'debug' : 'info']('took a slice back', fields);
    this.parts.onTakeBack(peer, owed, this.parts.now() - duty.since);
  }

  private dealOrphans(current: OpenInterval): Map<Peer, number[]> {
    const dealt = new Map<Peer, number[]>();
    if (current.orphans.length === 0) return dealt;
    for (const [peer, count] of this.divide(current.orphans.length)) {
      const indices = current.orphans.splice(0, count);
      dealt.set(peer, indices);
      current.newcomers.push(peer);
      this.dealt.set(peer, (this.dealt.get(peer) ?? 0) + count);
      this.addDuty(current, peer, indices);
      this.send(current, peer, indices, { ...this.parts.job.spec, native: undefined });
    }
    return dealt;
  }

  /** An agent that holds members of this plan has the spec, which is larger than most of them. */
  private send(
    { guidance, members }: OpenInterval,
    peer: Peer,
    indices: number[],
    spec?: JobSpec,
  ): void {
    const { incarnation, job } = this.parts;
    const { id: jobId, batchId } = job;
    const heading = {
      incarnation,
      jobId,
      batchId,
      plan: this.plan,
      interval: guidance.interval,
      spec,
    };
    for (const batch of inMessages(indices, (index) => memberBytes(members[index]))) {
      peer.outlet.send({ slice: { ...heading, members: batch.map((index) => members[index]) } });
    }
  }
}
