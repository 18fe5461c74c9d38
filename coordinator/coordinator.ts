// The coordinator runs one job at a time: open a barrier, regroup when every member has answered,
// and open the next until a limit is met. Transports, storage and the clock are handed to it.

import { EventEmitter } from 'node:events';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import { type Protein, toProtein } from '../shared/science/model/protein.js';
import type { Outcome } from '../shared/science/search/algorithm.js';
import { populationOf } from '../shared/science/search/algorithms.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import {
  guidanceOf,
  passBarrier,
  type StopReason,
  stopReasonOf,
  withPopulation,
} from '../shared/science/search/progress.js';
import type { BarrierPublisher } from '../shared/plumbing/transport/links.js';
import type { JobState, JobStatus } from '../shared/science/search/job-status.js';
import { Barrier, type IntervalTiming } from './barrier.js';
import { JobQueue, type QueueParts } from './job-queue.js';
import type { Job } from './job.js';
import { Roster } from './roster.js';

export const TICK_MS = 50;
const CHECKPOINT_EVERY_MS = 2000;
/** A default population waits until agents have stopped arriving, but not for ever. */
const SETTLE_MS = 1000;
const LONGEST_SETTLE_MS = 5000;

/** Members to spare let slices follow the agents' speeds, and give latecomers work. */
const HEADROOM = 2;

export interface CoordinatorParts extends QueueParts {
  incarnation: string;
  barriers: BarrierPublisher;
  /** Whether a job that has ended keeps its members, so that it can be given a longer limit. */
  keepsPopulations: boolean;
}

interface CoordinatorEvents {
  interval: [timing: IntervalTiming];
  reassigned: [];
  ended: [];
}

interface Run {
  job: Job;
  protein: Protein;
  barrier: Barrier;
}

export class Coordinator extends EventEmitter<CoordinatorEvents> {
  readonly roster: Roster;
  readonly queue: JobQueue;
  private readonly barrierSubject: string;
  private run?: Run;
  private plans = 0;
  private tickedAt: number;
  private checkpointedAt: number;
  private firstJoinAt = 0;
  private lastJoinAt = 0;

  constructor(private readonly parts: CoordinatorParts) {
    super();
    // Every watcher of a job listens for its end.
    this.setMaxListeners(0);
    const { incarnation, log } = parts;
    this.tickedAt = this.checkpointedAt = parts.now();
    this.barrierSubject = `firefold.barrier.${incarnation}`;
    this.queue = new JobQueue(parts);
    this.roster = new Roster(
      { incarnation, barrierSubject: this.barrierSubject },
      {
        onJoin: (peer) => {
          this.lastJoinAt = parts.now();
          if (this.roster.peers.size === 1) this.firstJoinAt = this.lastJoinAt;
          this.run?.barrier.rosterChanged(peer);
          this.startNextJob();
        },
        onLeave: (peer) => this.run?.barrier.rosterChanged(peer),
        onReport: (peer, report) => this.run?.barrier.receive(peer, report),
      },
      log,
    );
  }

  submit(specs: readonly JobSpec[]): string[] {
    const jobs = this.queue.add(specs);
    for (const { id, spec } of jobs) {
      this.parts.log.info('queued a job', { job: id, name: spec.name });
    }
    this.startNextJob();
    return jobs.map(({ id }) => id);
  }

  cancel(jobId: string): JobStatus {
    const job = this.queue.find(jobId);
    if (!job.stopReason) this.end(job, 'cancelled');
    return this.statusOf(job);
  }

  /** To be called every TICK_MS. */
  tick(): void {
    const now = this.parts.now();
    const elapsedMs = now - this.tickedAt;
    this.tickedAt = now;
    this.roster.tick(elapsedMs);
    this.run?.barrier.tick(elapsedMs);
    this.startNextJob();
    if (now - this.checkpointedAt < CHECKPOINT_EVERY_MS) return;
    this.queue.saveChanged();
    this.checkpointedAt = this.parts.now();
  }

  statusOf(job: Job): JobStatus {
    const { intervals, evaluations, seconds, best, trace } = job.progress;
    const { id: jobId, spec, stopReason, submittedAt } = job;
    const state = this.stateOf(job);
    const note = state === 'waiting' ? this.reasonForWaiting() : this.queue.storageProblem;
    const counts = { intervals, evaluations, seconds };
    return {
      jobId,
      spec,
      state,
      stopReason,
      note,
      ...counts,
      best: [...best],
      trace: [...trace],
      submittedAt,
    };
  }

  private stateOf(job: Job): JobState {
    if (job.stopReason) return 'ended';
    if (job !== this.queue.pending[0]) return 'queued';
    return this.run && !this.run.barrier.isStalled ? 'running' : 'waiting';
  }

  private reasonForWaiting(): string {
    if (this.roster.peers.size === 0) return 'waiting for agents; start one with "firefold agent"';
    if (!this.run) return 'waiting for more agents to join';
    return 'waiting for NATS: no agent hears the barrier; check that NATS is up and the same for all';
  }

  private haveAgentsSettled(): boolean {
    const now = this.parts.now();
    return now - this.lastJoinAt >= SETTLE_MS || now - this.firstJoinAt >= LONGEST_SETTLE_MS;
  }

  private startNextJob(): void {
    const job = this.queue.pending.at(0);
    if (!job || this.run || this.roster.peers.size === 0) return;
    if (job.spec.population === 0 && !this.haveAgentsSettled()) return;
    const isNew = job.progress.members.length === 0;
    if (isNew) {
      job.spec = {
        ...job.spec,
        population: populationOf(job.spec, HEADROOM * this.roster.threads),
      };
      job.progress = withPopulation(job.progress, job.spec);
      this.queue.markChanged(job);
      this.queue.saveChanged();
    }
    const fields = {
      job: job.id,
      population: job.spec.population,
      interval: job.progress.intervals,
    };
    this.parts.log.info(isNew ? 'started a job' : 'resumed a job', fields);
    this.run = this.createRun(job);
    this.continueRun(this.run);
  }

  private createRun(job: Job): Run {
    const { incarnation, barriers, log } = this.parts;
    const protein = toProtein(job.spec);
    const barrier = new Barrier({
      incarnation,
      jobId: job.id,
      spec: job.spec,
      protein,
      roster: this.roster,
      log,
      now: () => this.parts.now(),
      nextPlan: () => ++this.plans,
      broadcast: (message) => barriers.publish(this.barrierSubject, message),
      onReassign: () => this.emit('reassigned'),
      onComplete: (outcomes, timing) => this.regroup(run, outcomes, timing),
    });
    const run = { job, protein, barrier };
    return run;
  }

  private continueRun({ job, barrier }: Run, replaced: number[] = []): void {
    const stopReason = stopReasonOf(job.spec, job.progress);
    if (stopReason) this.end(job, stopReason);
    else barrier.open(guidanceOf(job.spec, job.progress), job.progress.members, replaced);
  }

  private regroup(run: Run, outcomes: Outcome[], timing: IntervalTiming): void {
    const { job, protein } = run;
    const passage = passBarrier(job.spec, protein, job.progress, outcomes, timing.seconds);
    job.progress = passage.progress;
    this.queue.markChanged(job);
    this.emit('interval', timing);
    this.continueRun(run, passage.replaced);
  }

  private end(job: Job, stopReason: StopReason): void {
    if (this.run?.job === job) this.run = undefined;
    job.stopReason = stopReason;
    if (!this.parts.keepsPopulations) job.progress = { ...job.progress, members: [], advice: [] };
    this.queue.markChanged(job);
    this.queue.saveChanged();
    const energy = fromMillionths(job.progress.best[0].energy);
    this.parts.log.info('a job ended', { job: job.id, stopReason, energy });
    this.emit('ended');
    this.startNextJob();
  }
}
