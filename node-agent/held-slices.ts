// The slices that an agent holds, of any number of jobs: hear a barrier, advance, report, wait.

import { inMessages, outcomeBytes } from '../shared/plumbing/transport/message-size.js';
import type { BarrierMessage, Report, Slice } from '../shared/plumbing/transport/messages.js';
import type { Member } from '../shared/science/search/algorithm.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import type { TaskResult, Workforce } from './workforce.js';

/** A barrier may come before its slice, so the latest is kept of so many jobs, held or not. */
const REMEMBERED_BARRIERS = 1024;

/** How far a job has come. */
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
  batchId: string;
  spec: JobSpec;
  members: Map<number, Held>;
  runningMembers: number;
  /** The coordinator has been told of the members that were started last. */
  isConfirmed?: boolean;
  /** The members that were started last, until they have all ended. */
  latest?: Gathering;
}

/** Members of one interval that go into one report. */
interface Gathering {
  interval: number;
  size: number;
  results: MemberResult[];
}

type MemberResult = [index: number, result: TaskResult];

interface Held {
  member: Member;
  /** The interval that it is to run next. */
  interval: number;
  isRunning: boolean;
  /** It is as this agent left it, and the barrier may yet say that it has been replaced. */
  isOwnWork: boolean;
}

export class HeldSlices {
  // Both by job.
  private readonly holdings = new Map<string, Holding>();
  private readonly barriers = new Map<string, BarrierMessage>();

  constructor(
    private readonly workforce: Workforce,
    private readonly send: (report: Report) => void,
  ) {}

  get plans(): number[] {
    return Array.from(this.holdings.values(), ({ plan }) => plan);
  }

  get workingPlans(): number[] {
    return [...this.holdings.values()]
      .filter(({ runningMembers }) => runningMembers > 0)
      .map(({ plan }) => plan);
  }

  get awaitsBarrier(): boolean {
    return [...this.holdings].some(([jobId, holding]) => this.isNewerThanBarrier(jobId, holding));
  }

  holds(jobId: string): boolean {
    return this.holdings.has(jobId);
  }

  hold({ jobId, batchId, plan, interval, spec, members }: Slice): void {
    let holding = this.holdings.get(jobId);
    if (plan < (holding?.plan ?? 0)) return;
    if (plan !== holding?.plan) {
      // The slice that had the spec was lost, and the coordinator will deal these members anew.
      if (!spec) return;
      holding = { plan, interval, batchId, spec, members: new Map(), runningMembers: 0 };
      this.holdings.set(jobId, holding);
    }
    // A barrier that claims to be ahead of the coordinator would hide the real ones for ever.
    const barrier = this.barriers.get(jobId);
    if (barrier && compare(stageOf(barrier), { plan, interval }) > 0) this.barriers.delete(jobId);
    holding.interval = Math.max(holding.interval, interval);
    for (const member of members) {
      const held = holding.members.get(member.index);
      if (held?.isRunning && held.interval === interval) continue;
      holding.members.set(member.index, { member, interval, isRunning: false, isOwnWork: false });
    }
    this.advanceDueMembers(jobId);
  }

  hear(barrier: BarrierMessage): void {
    const { jobId } = barrier;
    if (!this.isNewerThanBarrier(jobId, stageOf(barrier))) return;
    this.barriers.delete(jobId);
    this.barriers.set(jobId, barrier);
    const [oldest] = this.barriers.keys();
    if (this.barriers.size > REMEMBERED_BARRIERS) this.barriers.delete(oldest);
    this.advanceDueMembers(jobId);
  }

  /** True once for each start of a job's members, while they are running. */
  takeConfirmation(jobId: string): boolean {
    const holding = this.holdings.get(jobId);
    if (!holding?.runningMembers || holding.isConfirmed) return false;
    return (holding.isConfirmed = true);
  }

  release(plans: readonly number[]): void {
    for (const [jobId, { plan }] of this.holdings) {
      if (plans.includes(plan)) this.holdings.delete(jobId);
    }
  }

  private isNewerThanBarrier(jobId: string, stage: Stage): boolean {
    const barrier = this.barriers.get(jobId);
    return !barrier || compare(stage, stageOf(barrier)) > 0;
  }

  private advanceDueMembers(jobId: string): void {
    const holding = this.holdings.get(jobId);
    const barrier = this.barriers.get(jobId);
    if (!holding || barrier?.plan !== holding.plan) return;
    const { incarnation, guidance } = barrier;
    const replaced = new Set(barrier.replaced);
    const due = [...holding.members.values()].filter(
      (held) =>
        held.interval === guidance.interval &&
        !held.isRunning &&
        !(held.isOwnWork && replaced.has(held.member.index)),
    );
    if (due.length === 0) return;
    for (const held of due) held.isRunning = true;
    holding.runningMembers += due.length;
    holding.isConfirmed = false;

    const { batchId, spec } = holding;
    const jobKey = incarnation + jobId;
    // Replacements come just after the barrier. To save a message, they share one report with the
    // members that are running.
    const { interval } = guidance;
    if (holding.latest?.interval !== interval) holding.latest = { interval, size: 0, results: [] };
    const gathering = holding.latest;
    gathering.size += due.length;
    this.workforce.run(
      due.map(({ member }) => ({
        work: { jobKey, spec, guidance, member },
        batchId,
        mostSeconds: 0,
        isAbandoned: () => this.holdings.get(jobId) !== holding,
        done: (result) => {
          if (gathering.results.push([member.index, result]) < gathering.size) return;
          if (holding.latest === gathering) holding.latest = undefined;
          this.report(holding, barrier, gathering.results);
        },
      })),
    );
  }

  private report(
    holding: Holding,
    { incarnation, jobId, guidance: { interval } }: BarrierMessage,
    results: readonly MemberResult[],
  ): void {
    holding.runningMembers -= results.length;
    for (const [index, { outcome }] of results) {
      if (holding.members.get(index)?.interval !== interval) continue;
      const next = { interval: interval + 1, isRunning: false, isOwnWork: true };
      if (outcome) holding.members.set(index, { member: outcome.member, ...next });
      else holding.members.delete(index);
    }
    for (const part of inMessages(results, ([, { outcome }]) =>
      outcome ? outcomeBytes(outcome) : 0,
    )) {
      const failed = part.filter(([, { outcome }]) => !outcome);
      const seconds = part.reduce((sum, [, result]) => sum + result.seconds, 0);
      this.send({
        incarnation,
        jobId,
        plan: holding.plan,
        interval,
        outcomes: part.flatMap(([, { outcome }]) => outcome ?? []),
        busySeconds: seconds / this.workforce.threads,
        failed: failed.map(([index]) => index),
        failure: failed.at(0)?.[1].failure ?? '',
      });
    }
  }
}
