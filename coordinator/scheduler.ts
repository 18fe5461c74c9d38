// Keeps the agents busy: starts jobs when their turn comes, and routes what agents say to their runs.

import { EnvironmentError } from '../shared/errors.js';
import type { Answer, Heartbeat, Report } from '../shared/plumbing/transport/messages.js';
import type { KindOf } from '../shared/science/jobs/kind.js';
import type { StopReason } from '../shared/science/search/progress.js';
import type { Batch, JobQueue } from './job-queue.js';
import type { Job, StartedJob } from './job.js';
import { Leases } from './leases.js';
import type { Peer } from './roster.js';
import { type LeasedUnit, Run, type RunParts } from './run.js';
import { type ActiveBatch, Turns } from './turns.js';

export interface SchedulerParts extends Pick<
  RunParts,
  'incarnation' | 'roster' | 'log' | 'now' | 'broadcast' | 'onReassign' | 'onBarrier'
> {
  queue: JobQueue;
  kindOf: KindOf;
  /** The threads that a job of this batch should plan for; undefined while agents are arriving. */
  plannedThreads(batch: Batch): number | undefined;
  onStart(job: Job, isNew: boolean): void;
  /** An agent has answered with so much work. */
  onWork(peer: Peer, evaluations: number, threadSeconds: number): void;
  onEvaluations(count: number): void;
  onStop(job: Job, batch: Batch): void;
}

export class Scheduler {
  /** By job. */
  readonly runs = new Map<string, Run>();
  /** Why the next job could not be read; empty if it could. */
  readProblem = '';
  private readonly turns = new Turns();
  private readonly leases = new Leases<LeasedUnit>();
  /** Runs that have a barrier. */
  private readonly spread = new Set<Run>();
  /** Batches whose next job could not start, and is tried again at the next tick. */
  private readonly blocked = new Set<ActiveBatch>();
  private readonly runParts: RunParts;

  constructor(private readonly parts: SchedulerParts) {
    const { turns } = this;
    let plans = 0;
    this.runParts = {
      ...parts,
      leases: this.leases,
      nextPlan: () => ++plans,
      rivals: () => Math.max(1, turns.served.size),
      loadOn: (peer, run) => this.loadOn(peer, run),
      threadsFor: (run) => parts.plannedThreads(this.batchOf(run).batch),
      onLoad: (run, threads) => turns.addLoad(this.batchOf(run), threads),
      onProgress: ({ job }, evaluations) => {
        parts.queue.markChanged(job);
        parts.onEvaluations(evaluations);
      },
      onIdle: (run) => {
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
    if (!active) return undefined;
    const { jobIds } = active;
    const hasHadTurn = (jobId: string): boolean =>
      this.runs.has(jobId) || this.parts.queue.hasStopped(jobId);
    while (active.next < jobIds.length && hasHadTurn(jobIds[active.next])) active.next++;
    return jobIds.at(active.next);
  }

  isBlocked(batchId: string): boolean {
    return this.blocked.has(this.turns.batches.get(batchId) as ActiveBatch);
  }

  /** Oldest first. */
  activeBatchIds(): Iterable<string> {
    return this.turns.batches.keys();
  }

  cancel(jobId: string): void {
    const { queue } = this.parts;
    const run = this.runs.get(jobId);
    if (run) run.end('cancelled');
    else if (!queue.hasStopped(jobId)) this.record(queue.find(jobId), 'cancelled');
  }

  /** Cancels the running jobs of a batch and starts no more, which leaves the rest to `cancel`. */
  halt(batchId: string): void {
    const active = this.turns.batches.get(batchId);
    if (active) active.next = active.jobIds.length;
    for (const run of this.runs.values()) if (run.job.batchId === batchId) run.end('cancelled');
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
    if (hasLeft) this.reassign(this.leases.close(peer));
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

  tick(): void {
    this.reassign(this.leases.takeLapsed());
    for (const run of this.spread) run.tick();
    for (const active of this.blocked) this.turns.wake(active);
    this.blocked.clear();
  }

  /** Call after anything else. */
  dispatch(): void {
    const { threads } = this.parts.roster;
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
      const isCrowded = parts.queue.unfinished > 1 && threads <= turns.batches.size * unfinished;
      active.idle.delete(run);
      if (run.guarded(() => run.offerWork(room, isCrowded, active.leaseLoad))) active.idle.add(run);
      if (run.barrier) this.spread.add(run);
    }
  }

  private startNext(active: ActiveBatch): Run | undefined {
    const { parts } = this;
    const jobId = this.nextOf(active.batch.id);
    const job = jobId === undefined ? undefined : this.readJob(jobId);
    if (job?.stopReason) {
      // The store could give only a stand-in for it.
      this.record(job, job.stopReason, job.failure);
      return undefined;
    }
    const threads = parts.plannedThreads(active.batch);
    const kind = job && parts.kindOf(job.spec);
    if (!job || !kind || (!job.progress && threads === undefined && kind.needsThreads(job.spec))) {
      if (jobId !== undefined) this.blocked.add(active);
      return undefined;
    }
    active.next++;
    const started: StartedJob = { ...job, progress: job.progress ?? kind.initial(job.spec) };
    const run = new Run(started, kind, this.runParts);
    parts.queue.markChanged(started);
    this.runs.set(job.id, run);
    if (!job.progress) {
      run.guarded(() => Object.assign(started, kind.start(job.spec, threads ?? 1)));
    }
    parts.onStart(started, !job.progress);
    return run;
  }

  private readJob(jobId: string): Job | undefined {
    try {
      const job = this.parts.queue.find(jobId);
      this.readProblem = '';
      return job;
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      if (error.message !== this.readProblem) this.parts.log.error(error.message, { job: jobId });
      this.readProblem = error.message;
      return undefined;
    }
  }

  private record(job: Job, stopReason: StopReason, failure?: string): void {
    const batch = this.parts.queue.markStopped(Object.assign(job, { stopReason, failure }));
    if (batch.unfinished === 0) this.turns.remove(batch.id);
    else this.turns.wake(this.turns.batches.get(batch.id) as ActiveBatch);
    this.parts.onStop(job, batch);
  }

  private reassign(units: readonly LeasedUnit[]): void {
    for (const { run, key } of units) run.takeBack(key);
    if (units.length === 0) return;
    this.parts.log.info('took leases back', { leases: units.length });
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
