// The coordinator: clients add and end jobs, agents come, answer and go, and after each of those the
// scheduler hands out what work it can. Transports, storage, the clock and the kinds of job are
// handed to it.

import { EventEmitter } from 'node:events';
import { EnvironmentError, InputError, UnavailableError, within } from '../shared/errors.js';
import { isBatchId, newBatchId } from '../shared/ids.js';
import { nextTurn } from '../shared/pacing.js';
import type { BarrierPublisher } from '../shared/plumbing/transport/links.js';
import type { NewLimits, Submission } from '../shared/science/jobs/job-status.js';
import type { KindOf } from '../shared/science/jobs/kind.js';
import { fromMillionths } from '../shared/science/model/energy-model.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { quote } from '../shared/text.js';
import { broadcast } from './broadcast.js';
import { type Batch, JobQueue, type QueueParts } from './job-queue.js';
import { type Job, MIGRATED_BATCH_ID } from './job.js';
import { reopened } from './reopen.js';
import { Retention } from './retention.js';
import { LONGEST_TICK_MS, type Peer, Roster } from './roster.js';
import { SaveTiming } from './save-timing.js';
import { Scheduler } from './scheduler.js';
import { Summaries } from './summaries.js';

export const TICK_MS = 50;
const CANCELLED_PER_TURN = 500;
/** A default population waits until agents have stopped arriving, but not for ever. */
const SETTLE_MS = 1000;
const LONGEST_SETTLE_MS = 5000;
/** A short job of a large batch is stored without its members. Resumed, it starts them from its best fold. */
const TRIMMED = { batchesOver: 100, evaluationsBelow: 3e8 };
/** The jobs of a larger batch are logged one by one only if they fail or resume. */
const LARGEST_LOGGED_BATCH = 20;

export interface CoordinatorParts extends QueueParts {
  incarnation: string;
  /** Without NATS, barriers go over the agents' streams. */
  barriers?: BarrierPublisher;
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
  readonly summaries: Summaries;
  private readonly retention?: Retention;
  private tickedAt: number;
  private readonly saves: SaveTiming;
  private firstJoinAt = 0;
  private lastJoinAt = 0;

  constructor(private readonly parts: CoordinatorParts) {
    super();
    const { incarnation, barriers, retentionMs, log } = parts;
    const barrierSubject = barriers ? `firefold.barrier.${incarnation}` : '';
    this.kindOf = parts.kindOf;
    this.tickedAt = parts.now();
    this.queue = new JobQueue(parts);
    this.saves = new SaveTiming(this.queue.checkpoints, () => parts.now());
    this.summaries = new Summaries(this.queue, parts.kindOf);
    if (retentionMs) this.retention = new Retention(retentionMs, this.queue, parts);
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
      broadcast: (barrier, audience) => broadcast(this.roster, barriers, barrier, audience),
      onRead: () => this.carryOn(),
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
  async submit(specs: readonly JobSpec[], batchId = newBatchId()): Promise<Submission> {
    if (!isBatchId(batchId)) {
      throw new InputError(
        'a batch id is "b" and 11 to 32 digits and small letters; or leave it empty',
      );
    }
    if (specs.length === 0) return { batchId, jobIds: this.queue.batch(batchId)?.jobIds ?? [] };
    const { batch, isNew } = await this.queue.add(batchId, specs);
    const { jobIds } = batch;
    if (!isNew) return { batchId, jobIds };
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

  /**
   * Stops the work of a job or batch at once. Resolves with the number of its jobs, when all their ends
   * are saved. Jobs that have ended are left as they are.
   */
  async cancel(id: string): Promise<number> {
    const { queue, scheduler } = this;
    const jobIds = queue.jobIdsOf(id);
    await scheduler.whileHalted(id, async () => {
      for (const [at, jobId] of jobIds.entries()) {
        await scheduler.cancel(jobId);
        this.carryOn();
        if ((at + 1) % CANCELLED_PER_TURN > 0) continue;
        await queue.checkpoints.saveEnds();
        await nextTurn();
      }
    });
    await this.saveEndsOf(jobIds);
    return jobIds.length;
  }

  /** Resolves with how many jobs of the job or batch have work left. */
  async resume(id: string, limits: NewLimits): Promise<number> {
    const { queue, kindOf, parts } = this;
    const jobIds = queue.jobIdsOf(id);
    const ended = jobIds.filter((jobId) => queue.hasStopped(jobId));
    if (ended.length < jobIds.length && (limits.hasLimit || limits.hasTarget)) {
      throw new InputError(
        `${quote(id)} has not ended; to change its limits, use "firefold cancel" first, which keeps its progress`,
      );
    }
    const batch = queue.batch(queue.entry(jobIds[0])?.batchId ?? '') as Batch;
    await this.saveEndsOf(ended);
    const resumed = await queue.reopen(ended, (job) => reopened(job, limits, kindOf, parts.date()));
    if (resumed > 0 && batch.unfinished > 0) {
      parts.log.info('queued jobs again', { id, jobs: resumed });
      this.scheduler.add(batch);
      this.carryOn();
    }
    return jobIds.length - ended.length + resumed;
  }

  /** Resolves with how many jobs the job or batch had. */
  delete(id: string): Promise<number> {
    const { queue } = this;
    return queue.remove(() => {
      const jobIds = queue.jobIdsOf(id);
      if (jobIds.every((jobId) => queue.entry(jobId)?.endedAt)) return jobIds;
      throw new InputError(
        `${quote(id)} has not ended; wait for it, or use "firefold cancel" first`,
      );
    });
  }

  /** To be called every TICK_MS. */
  tick(): void {
    const now = this.parts.now();
    const elapsedMs = Math.min(now - this.tickedAt, LONGEST_TICK_MS);
    this.scheduler.excusePause(now - this.tickedAt - elapsedMs);
    this.tickedAt = now;
    this.roster.tick(elapsedMs);
    this.scheduler.tick(elapsedMs);
    this.carryOn();
    this.saves.saveAllIfDue(() => this.forgetOldJobs());
  }

  /** Sends the agents away, and writes the last checkpoint. */
  async close(): Promise<void> {
    this.roster.close();
    await this.queue.checkpoints.saveAll();
  }

  private carryOn(): void {
    this.scheduler.dispatch();
    this.saves.saveEndsIfDue();
  }

  /** For jobs that have stopped. Rejects if the store has become another coordinator's. */
  private async saveEndsOf(jobIds: readonly string[]): Promise<void> {
    const { queue } = this;
    await queue.checkpoints.saveEnds();
    const isUntold = (jobId: string): boolean => {
      const job = queue.inMemory(jobId);
      return Boolean(job?.stopReason) && job?.endedAt === 0;
    };
    if (jobIds.some(isUntold)) throw new UnavailableError(queue.checkpoints.problem);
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
    this.retention?.noteEnd(batch);
    this.saves.hurry();
  }

  private async forgetOldJobs(): Promise<void> {
    const { retention, queue } = this;
    const { log } = this.parts;
    if (!retention?.dueJobIds().length) return;
    try {
      const jobs = await queue.remove(() => retention.dueJobIds());
      log.info('deleted jobs that ended long ago', { jobs });
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      if (error.message !== queue.checkpoints.problem) log.error(error.message);
    }
  }
}
