// The coordinator: clients add and end jobs, agents come, answer and go, and after each of those the
// scheduler hands out what work it can. Transports, storage, the clock and the kinds of job are
// handed to it.

import { EventEmitter } from 'node:events';
import { EnvironmentError, InputError, within } from '../shared/errors.js';
import { isBatchId, newBatchId } from '../shared/ids.js';
import type { BarrierPublisher } from '../shared/plumbing/transport/links.js';
import type { NewLimits, Submission } from '../shared/science/jobs/job-status.js';
import type { KindOf } from '../shared/science/jobs/kind.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { quote } from '../shared/text.js';
import { type Batch, JobQueue, type QueueParts } from './job-queue.js';
import { isStandIn, type Job, MIGRATED_BATCH_ID } from './job.js';
import { reopened } from './reopen.js';
import { LONGEST_TICK_MS, type Peer, Roster } from './roster.js';
import { Scheduler } from './scheduler.js';

export const TICK_MS = 50;
const CHECKPOINT_EVERY_MS = 2000;
/** The ends of a batch's jobs are saved together, after so many times as long as the last save took. */
const REST_PER_SAVE = 10;
/** A default population waits until agents have stopped arriving, but not for ever. */
const SETTLE_MS = 1000;
const LONGEST_SETTLE_MS = 5000;
/** A short job of a large batch is stored without its members. Resumed, it starts them from its best fold. */
const TRIMMED = { batchesOver: 100, evaluationsBelow: 3e8 };
/** The jobs of a larger batch are logged one by one only if they fail or resume. */
const LARGEST_LOGGED_BATCH = 20;

export interface CoordinatorParts extends QueueParts {
  incarnation: string;
  barriers: BarrierPublisher;
  kindOf: KindOf;
  /** Its one agent is in this process, and no other will come. */
  isLocal: boolean;
  /** Which jobs keep their members when they end, for a resume to go on with. */
  keepsPopulations: 'all' | 'costly' | 'none';
  /** How long a batch stays once it has ended; for ever if absent. */
  retentionMs?: number;
}

interface CoordinatorEvents {
  barrier: [seconds: number];
  evaluations: [count: number];
  work: [peer: Peer, evaluations: number, threadSeconds: number];
  reassigned: [];
}

/** The threads that each job of a batch plans for, if its population is left open. */
export function threadsPerJob(jobs: number, threads: number): number {
  return Math.max(1, Math.floor(threads / jobs));
}

export class Coordinator extends EventEmitter<CoordinatorEvents> {
  readonly roster: Roster;
  readonly queue: JobQueue;
  readonly scheduler: Scheduler;
  readonly kindOf: KindOf;
  readonly barrierSubject: string;
  /** Emits a job's id when it has ended, and has been saved if it could be. */
  readonly ends = new EventEmitter().setMaxListeners(0);
  private tickedAt: number;
  private checkpointedAt: number;
  private nextSaveAt = 0;
  private firstJoinAt = 0;
  private lastJoinAt = 0;

  constructor(private readonly parts: CoordinatorParts) {
    super();
    const { incarnation, log } = parts;
    const barrierSubject = (this.barrierSubject = `firefold.barrier.${incarnation}`);
    this.kindOf = parts.kindOf;
    this.tickedAt = this.checkpointedAt = parts.now();
    this.queue = new JobQueue(parts);
    this.roster = new Roster(
      { incarnation, barrierSubject },
      {
        onJoin: (peer) => this.admit(peer),
        onLeave: (peer) => this.scheduler.rosterChanged(peer, true),
        onReport: (peer, report) => this.scheduler.receiveReport(peer, report),
        onAnswers: (peer, answers) => this.scheduler.receiveAnswers(peer, answers),
        onHeartbeat: (peer, heartbeat) => this.scheduler.receiveHeartbeat(peer, heartbeat),
        afterAny: () => this.carryOn(),
      },
      log,
    );
    this.scheduler = new Scheduler({
      ...parts,
      queue: this.queue,
      roster: this.roster,
      broadcast: (barrier) => parts.barriers.publish(barrierSubject, barrier),
      plannedThreads: (batch) => this.plannedThreads(batch),
      onStart: (job, isNew) => this.logStart(job, isNew),
      onStop: (job, batch) => this.noteStop(job, batch),
      onBarrier: (seconds) => this.emit('barrier', seconds),
      onEvaluations: (count) => this.emit('evaluations', count),
      onWork: (...work) => this.emit('work', ...work),
      onReassign: () => this.emit('reassigned'),
    });
    for (const batch of this.queue.allBatches()) {
      if (batch.unfinished > 0) this.scheduler.add(batch);
    }
  }

  /** Refuses a job that could not be run. */
  check(specs: readonly JobSpec[]): void {
    for (const spec of specs) {
      within(`job ${quote(spec.name)}`, () => this.kindOf(spec).check(spec));
    }
  }

  /** The specs must have passed `check`. A batch that exists already is left as it is. */
  submit(specs: readonly JobSpec[], batchId = newBatchId()): Submission {
    if (!isBatchId(batchId)) {
      throw new InputError(
        'a batch id is "b" and 11 to 32 digits and small letters; or leave it empty',
      );
    }
    const known = this.queue.batch(batchId);
    if (known || specs.length === 0) return { batchId, jobIds: known?.jobIds ?? [] };
    const batch = this.queue.add(batchId, specs);
    const { jobIds } = batch;
    if (specs.length > 1) {
      this.parts.log.info('queued a batch', { batch: batchId, jobs: specs.length });
    }
    if (specs.length <= LARGEST_LOGGED_BATCH) {
      specs.forEach(({ name }, at) =>
        this.parts.log.info('queued a job', { job: jobIds[at], name }),
      );
    }
    this.scheduler.add(batch);
    this.carryOn();
    return { batchId, jobIds };
  }

  /** Jobs that have ended are left as they are. */
  cancel(jobIds: readonly string[]): void {
    for (const jobId of jobIds) this.scheduler.cancel(jobId);
    this.nextSaveAt = 0;
    this.carryOn();
  }

  /** Returns how many jobs of the job or batch have work left. */
  resume(id: string, limits: NewLimits): number {
    const { queue, kindOf, parts } = this;
    this.save('ended');
    const jobIds = queue.jobIdsOf(id);
    const ended = jobIds.filter((jobId) => queue.hasStopped(jobId));
    if (ended.length < jobIds.length && (limits.hasLimit || limits.hasTarget)) {
      throw new InputError(
        `${quote(id)} has not ended; to change its limits, use "firefold cancel" first, which keeps its progress`,
      );
    }
    function* changedJobs(): Generator<Job> {
      for (const jobId of ended) {
        const job = queue.find(jobId);
        const changed = isStandIn(job) ? undefined : reopened(job, limits, kindOf, parts.date());
        if (changed) yield changed;
      }
    }
    const batch = queue.batch(queue.entry(jobIds[0])?.batchId ?? '') as Batch;
    const resumed = queue.reopen(batch, changedJobs());
    if (resumed > 0) {
      parts.log.info('queued jobs again', { id, jobs: resumed });
      this.scheduler.add(batch);
      this.carryOn();
    }
    return jobIds.length - ended.length + resumed;
  }

  /** Returns how many jobs the job or batch had. */
  delete(id: string): number {
    const jobIds = this.queue.jobIdsOf(id);
    if (!jobIds.every((jobId) => this.queue.entry(jobId)?.endedAt)) {
      throw new InputError(
        `${quote(id)} has not ended; wait for it, or use "firefold cancel" first`,
      );
    }
    this.queue.remove(jobIds);
    return jobIds.length;
  }

  /** To be called every TICK_MS. */
  tick(): void {
    const now = this.parts.now();
    const elapsedMs = Math.min(now - this.tickedAt, LONGEST_TICK_MS);
    this.tickedAt = now;
    this.roster.tick(elapsedMs);
    this.scheduler.tick();
    this.carryOn();
    if (now - this.checkpointedAt < CHECKPOINT_EVERY_MS) return;
    this.save('all');
    this.forgetOldJobs();
    this.checkpointedAt = this.parts.now();
  }

  save(which: 'ended' | 'all'): void {
    const ending = this.queue.stopped.map(({ id }) => id);
    const startedAt = this.parts.now();
    this.queue.save(which);
    const now = this.parts.now();
    this.nextSaveAt = now + Math.max(TICK_MS, REST_PER_SAVE * (now - startedAt));
    for (const jobId of ending) this.ends.emit(jobId);
  }

  private carryOn(): void {
    this.scheduler.dispatch();
    if (this.queue.stopped.length > 0 && this.parts.now() >= this.nextSaveAt) this.save('ended');
  }

  private admit(peer: Peer): void {
    this.lastJoinAt = this.parts.now();
    if (this.roster.peers.size === 1) this.firstJoinAt = this.lastJoinAt;
    this.scheduler.rosterChanged(peer, false);
  }

  private plannedThreads({ id, jobIds, unfinished }: Batch): number | undefined {
    const { isLocal } = this.parts;
    const now = this.parts.now();
    const hasSettled =
      now - this.lastJoinAt >= SETTLE_MS || now - this.firstJoinAt >= LONGEST_SETTLE_MS;
    if (!isLocal && !hasSettled) return undefined;
    // On one machine every record gets the same population, whichever ends last.
    const jobs = isLocal ? jobIds.length : unfinished;
    return threadsPerJob(id === MIGRATED_BATCH_ID ? 1 : jobs, this.roster.threads);
  }

  private isLogged(batchId: string): boolean {
    return (this.queue.batch(batchId)?.jobIds.length ?? 0) <= LARGEST_LOGGED_BATCH;
  }

  private logStart({ id, batchId, spec, progress }: Job, isNew: boolean): void {
    const fields = { job: id, population: spec.population, interval: progress?.intervals };
    if (!isNew || this.isLogged(batchId)) {
      this.parts.log.info(isNew ? 'started a job' : 'resumed a job', fields);
    }
  }

  private noteStop(job: Job, batch: Batch): void {
    const { log, keepsPopulations } = this.parts;
    const { id, spec, progress, stopReason, failure } = job;
    const isCheap =
      batch.jobIds.length > TRIMMED.batchesOver &&
      (progress?.evaluations ?? 0) < TRIMMED.evaluationsBelow;
    const isKept = keepsPopulations === 'all' || (keepsPopulations === 'costly' && !isCheap);
    if (progress && !isKept) job.progress = this.kindOf(spec).trimmed(progress);
    if (failure !== undefined) log.error(`a job failed: ${failure}`, { job: id });
    else if (this.isLogged(batch.id)) {
      log.info('a job ended', {
        job: id,
        stopReason,
        energy: progress && fromMillionths(progress.best[0].energy),
      });
    }
    if (batch.unfinished > 0) return;
    if (batch.jobIds.length > 1) log.info('a batch ended', { batch: batch.id });
    this.nextSaveAt = 0;
  }

  private forgetOldJobs(): void {
    const { retentionMs = Infinity, log } = this.parts;
    const old = this.queue.endedBefore(this.parts.date() - retentionMs);
    if (old.length === 0 || this.queue.storageProblem) return;
    try {
      this.queue.remove(old);
      log.info('deleted jobs that ended long ago', { jobs: old.length });
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      log.error(error.message);
    }
  }
}
