// Keeps the agents busy: starts jobs when their turn comes, and routes what agents say to their runs.

import type { Answer, Heartbeat, Report } from '../shared/plumbing/transport/messages.js';
import type { KindOf } from '../shared/science/jobs/kind.js';
import type { StopReason } from '../shared/science/search/progress.js';
import type { Batch, JobQueue } from './job-queue.js';
import type { Job, StartedJob } from './job.js';
import { Leases, type Loan } from './leases.js';
import { LostWork } from './lost-work.js';
import { NextJobs } from './next-jobs.js';
import type { Peer } from './roster.js';
import { type LeasedUnit, Run, type RunParts } from './run.js';
import { Suspects } from './suspects.js';
import { type ActiveBatch, Turns } from './turns.js';

export interface SchedulerParts extends Pick<
  RunParts,
  'incarnation' | 'roster' | 'log' | 'now' | 'broadcast' | 'onBarrier'
> {
  queue: JobQueue;
  kindOf: KindOf;
  isLocal: boolean;
  /** The threads that a job of this batch should plan for; undefined while agents are arriving. */
  plannedThreads(batch: Batch): number | undefined;
  /** The store has given jobs that were waited for. */
  onRead(): void;
  onReassign(): void;
  onStart(job: Job, isNew: boolean): void;
  /** An agent has answered with so much work. */
  onWork(peer: Peer, evaluations: number, threadSeconds: number): void;
  onEvaluations(count: number): void;
  onStop(job: Job, batch: Batch): void;
}

export class Scheduler {
  /** By job. */
  readonly runs = new Map<string, Run>();
  readonly nextJobs: NextJobs;
  private readonly turns = new Turns();
  private readonly leases = new Leases<LeasedUnit>();
  /** Runs that have a barrier. */
  private readonly spread = new Set<Run>();
  /** Batches whose next job could not start, and is tried again at the next tick. */
  private readonly blocked = new Set<ActiveBatch>();
  private readonly lostWork = new LostWork<Run>();
  readonly suspects = new Suspects<Run>({
    onRest: (run) => {
      this.parts.log.warn('paused a job, since agents were lost twice at the same work', {
        job: run.job.id,
      });
      run.withdraw();
      this.turns.wakeServed();
    },
    onRetry: (run) => this.runParts.onIdle(run),
    onGuilt: (run, losses) =>
      run.end(
        'failed',
        `agents were lost ${losses} times at the same work, and none while it was paused; give them more memory, or lower --population`,
      ),
  });
  private readonly runParts: RunParts;

  constructor(private readonly parts: SchedulerParts) {
    const { turns } = this;
    this.nextJobs = new NextJobs({
      ...parts,
      isRunning: (jobId) => this.runs.has(jobId),
      onRead: (active) => {
        turns.wakeAfterRead(active);
        parts.onRead();
      },
      onFailure: (active) => this.blocked.add(active),
    });
    let plans = 0;
    this.runParts = {
      ...parts,
      leases: this.leases,
      suspects: this.suspects,
      onLoss: (peer, loss) => {
        this.lostWork.note(peer, loss);
        parts.onReassign();
      },
      nextPlan: () => ++plans,
      rivals: () => Math.max(1, turns.served.size),
      loadOn: (peer, run) => this.loadOn(peer, run),
      threadsFor: (run) => parts.plannedThreads(this.batchOf(run).batch),
      onLoad: (run, threads) => turns.addLoad(this.batchOf(run), threads),
      onProgress: ({ job }, evaluations) => {
        parts.queue.checkpoints.markChanged(job);
        parts.onEvaluations(evaluations);
      },
      onIdle: (run) => {
        if (this.runs.get(run.job.id) !== run) return;
        this.batchOf(run).idle.add(run);
        turns.wake(this.batchOf(run));
      },
      onEnd: (run, stopReason, failure) => {
        this.runs.delete(run.job.id);
        this.spread.delete(run);
        this.batchOf(run).idle.delete(run);
        this.record(run.job, stopReason, failure);
      },
    };
  }

  /** For a new batch, or one of which some jobs have been resumed. */
  add(batch: Batch): void {
    const active = this.turns.batches.get(batch.id);
    if (!active) return this.turns.add(batch);
    active.next = 0;
    this.turns.wake(active);
  }

  /** The first job of a batch that has neither started nor stopped. */
  nextOf(batchId: string): string | undefined {
    const active = this.turns.batches.get(batchId);
    return active && this.nextJobs.idOf(active);
  }

  /** Its turn has come, and it waits only for the store to give it its next job. */
  isReading(batchId: string): boolean {
    const active = this.turns.batches.get(batchId);
    return active !== undefined && active.load === 0 && active.readAhead.isReading;
  }

  isBlocked(batchId: string): boolean {
    return this.blocked.has(this.turns.batches.get(batchId) as ActiveBatch);
  }

  /** Oldest first. */
  activeBatchIds(): Iterable<string> {
    return this.turns.batches.keys();
  }

  /** A job that is running stops at once. */
  async cancel(jobId: string): Promise<void> {
    const { queue } = this.parts;
    while (!queue.hasStopped(jobId) && !this.runs.has(jobId)) {
      const entry = queue.entry(jobId);
      const job = await queue.find(jobId);
      if (entry !== queue.entry(jobId)) continue;
      this.record(job, job.stopReason || 'cancelled', job.failure);
    }
    this.runs.get(jobId)?.end('cancelled');
  }

  /** Cancels the running jobs of a batch, and starts no others until `cancelRest` is done. */
  async whileHalted(batchId: string, cancelRest: () => Promise<void>): Promise<void> {
    const active = this.turns.batches.get(batchId);
    if (!active) return cancelRest();
    active.halts++;
    for (const run of this.runs.values()) if (run.job.batchId === batchId) run.end('cancelled');
    await cancelRest().finally(() => {
      active.halts--;
      this.turns.wake(active);
    });
  }

  /** The members of slices, and the threads' worth of leases, that an agent has. */
  workOn(peer: Peer): { members: number; leased: number } {
    const members = [...this.spread].reduce(
      (sum, { barrier }) => sum + (barrier?.dealt.get(peer) ?? 0),
      0,
    );
    return { members, leased: this.leases.loadOn(peer) };
  }

  rosterChanged(peer: Peer, hasLeft: boolean): void {
    if (hasLeft) {
      this.lostWork.note(peer);
      this.reassign(this.leases.close(peer));
    }
    for (const { barrier } of this.spread) barrier?.rosterChanged(peer);
    this.turns.wakeServed();
  }

  receiveReport(peer: Peer, report: Report): void {
    const run = this.runs.get(report.jobId);
    if (!run || report.incarnation !== this.parts.incarnation) return;
    const evaluations = report.outcomes.reduce((sum, outcome) => sum + outcome.evaluations, 0);
    this.parts.onWork(peer, evaluations, report.busySeconds * peer.threads);
    run.guarded(() => run.barrier?.receive(peer, report));
  }

  receiveAnswers(peer: Peer, answers: readonly Answer[]): void {
    for (const answer of answers) {
      const unit = this.leases.settle(peer, answer.leaseId);
      if (!unit) continue;
      const { run, key } = unit;
      const before = run.job.progress.evaluations;
      peer.isLate = false;
      this.batchOf(run).noteUnit(answer.seconds);
      run.guarded(() => run.receiveAnswer(peer, key, answer));
      this.parts.onWork(peer, run.job.progress.evaluations - before, answer.seconds);
    }
  }

  receiveHeartbeat(peer: Peer, heartbeat: Heartbeat): void {
    const leaseIds = this.leases.renew(peer, heartbeat.leaseIds);
    for (const { barrier } of this.spread) {
      if (barrier && heartbeat.workingPlans.includes(barrier.plan)) barrier.confirm(peer);
    }
    const current = Array.from(this.spread, ({ barrier }) => barrier?.plan);
    const plans = heartbeat.plans.filter((plan) => !current.includes(plan));
    if (leaseIds.length + plans.length > 0) peer.outlet.send({ release: { leaseIds, plans } });
  }

  excusePause(ms: number): void {
    if (ms > 0) for (const { barrier } of this.spread) barrier?.excusePause(ms);
  }

  tick(elapsedMs: number): void {
    if (this.parts.roster.threads > 0) this.suspects.tick(elapsedMs);
    this.reassign(this.leases.takeLapsed());
    for (const run of this.spread) run.tick();
    for (const active of this.blocked) this.turns.wake(active);
    this.blocked.clear();
  }

  /** Call after anything else. */
  dispatch(): void {
    const { threads } = this.parts.roster;
    for (const [{ silentMs }, losses] of this.lostWork.takeOfLostAgents(this.parts.roster)) {
      this.suspects.agentLost(
        losses.filter(({ job: run }) => this.runs.get(run.job.id) === run),
        silentMs,
      );
    }
    if (threads > 0) for (const active of this.turns.due(threads)) this.serve(active, threads);
    for (const run of this.spread) {
      run.closeBarrierIfIdle();
      if (!run.barrier) this.spread.delete(run);
    }
    this.leases.send();
  }

  private serve(active: ActiveBatch, threads: number): void {
    const { turns, parts } = this;
    const idle = [...active.idle].sort((a, b) => b.job.order - a.job.order);
    for (let room; (room = turns.roomOf(active, threads)) > 0;) {
      const run = idle.pop() ?? this.startNext(active);
      if (!run) return;
      const { unfinished } = active.batch;
      // A cluster's only job keeps its barrier even on one thread, so that a new agent joins at once.
      const awaitsAgents = !parts.isLocal && parts.queue.unfinished <= 1;
      const isCrowded = !awaitsAgents && threads <= turns.batches.size * unfinished;
      active.idle.delete(run);
      if (run.guarded(() => run.offerWork(room, isCrowded, active.leaseLoad))) active.idle.add(run);
      if (run.barrier) this.spread.add(run);
    }
  }

  private startNext(active: ActiveBatch): Run | undefined {
    const { parts } = this;
    const job = active.halts > 0 ? undefined : this.nextJobs.peek(active);
    if (!job) return undefined;
    if (job.stopReason) {
      // The store could give only a stand-in for it, or it stopped just as it was being saved.
      this.record(job, job.stopReason, job.failure);
      return undefined;
    }
    const threads = parts.plannedThreads(active.batch);
    const kind = parts.kindOf(job.spec);
    if (!job.progress && threads === undefined && kind.needsThreads(job.spec)) {
      this.blocked.add(active);
      return undefined;
    }
    this.nextJobs.advance(active);
    const started: StartedJob = { ...job, progress: job.progress ?? kind.initial(job.spec) };
    const run = new Run(started, kind, this.runParts);
    parts.queue.checkpoints.markChanged(started);
    this.runs.set(job.id, run);
    if (!job.progress) {
      run.guarded(() => Object.assign(started, kind.start(job.spec, threads ?? 1)));
    }
    parts.onStart(started, !job.progress);
    return run;
  }

  private record(job: Job, stopReason: StopReason, failure?: string): void {
    const batch = this.parts.queue.markStopped(Object.assign(job, { stopReason, failure }));
    const active = this.turns.batches.get(batch.id);
    if (batch.unfinished === 0) this.turns.remove(batch.id);
    else if (active) this.turns.wake(active);
    this.parts.onStop(job, batch);
  }

  private reassign(loans: readonly Loan<LeasedUnit>[]): void {
    for (const { peer, unit } of loans) {
      const { run, key, leasedAt } = unit;
      run.takeBack(key);
      this.lostWork.note(peer, { job: run, keys: [key], lastedMs: this.parts.now() - leasedAt });
    }
    if (loans.length === 0) return;
    this.parts.log.info('took leases back', { leases: loans.length });
    this.parts.onReassign();
  }

  private batchOf({ job }: Run): ActiveBatch {
    return this.turns.batches.get(job.batchId) as ActiveBatch;
  }

  private loadOn(peer: Peer, but?: Run): number {
    let load = this.leases.loadOn(peer);
    for (const run of this.spread) {
      if (run !== but) load += Math.min(peer.threads, run.barrier?.dealt.get(peer) ?? 0);
    }
    return load;
  }
}
