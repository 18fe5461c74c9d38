// One job while it runs. Its kind says what there is to do; this file gets that done, by a barrier
// across the agents or by leases to single threads, and ends the job at its limits.

import { InputError, messageOf } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import type { Log } from '../shared/plumbing/log/log.js';
import type { Answer } from '../shared/plumbing/transport/messages.js';
import type { JobKind, Lockstep } from '../shared/science/jobs/kind.js';
import { unitText } from '../shared/science/jobs/unit-text.js';
import type { StopReason, Tally } from '../shared/science/search/progress.js';
import { shorten } from '../shared/text.js';
import { Barrier, type BarrierParts } from './barrier.js';
import type { StartedJob } from './job.js';
import type { Leases } from './leases.js';
import type { Peer, Roster } from './roster.js';
import { Sizing } from './sizing.js';

/** A job fails when one unit, or one member in one interval, has failed this often. */
const MOST_FAILURES = 3;
/** A leased unit cannot be divided, so a thread whose own ends early needs another to be ready. */
const SPARE_UNITS = 8;
const LONGEST_REASON = 500;
/** Work that is open when the time is up may go on this long, which lets most intervals finish. */
const OVERTIME_SECONDS = 0.25;

export interface LeasedUnit {
  run: Run;
  key: string;
}

export interface RunParts extends Pick<
  BarrierParts,
  'incarnation' | 'now' | 'nextPlan' | 'rivals' | 'broadcast' | 'onReassign'
> {
  roster: Roster;
  leases: Leases<LeasedUnit>;
  log: Log;
  /** The threads of an agent that jobs have, but for `run`. */
  loadOn(peer: Peer, run?: Run): number;
  /** The threads that its population should suit; undefined while the first agents are arriving. */
  threadsFor(run: Run): number | undefined;
  onLoad(run: Run, addedThreads: number): void;
  onBarrier(seconds: number): void;
  onProgress(run: Run, evaluations: number): void;
  /** Some of its work has come back, and it may have more to give. */
  onIdle(run: Run): void;
  onEnd(run: Run, stopReason: StopReason, failure?: string): void;
}

export class Run {
  barrier?: Barrier;
  /** The threads that its open work stands for. */
  private load = 0;
  private isBarrierOpen = false;
  private replaced: number[] = [];
  private readonly leased = new Map<string, { peer: Peer; id: number; load: number }>();
  private readonly failures = new Map<string, number>();
  private readonly shunned = new Set<Peer>();
  private readonly sizing = new Sizing();
  private isOver = false;

  constructor(
    readonly job: StartedJob,
    private readonly kind: JobKind,
    private readonly parts: RunParts,
  ) {}

  /**
   * Hands out work. `room` is the threads that it may take, `isCrowded` says that there is no more
   * than a thread for each job, and a lease stands for `leaseLoad` threads. True if work is left over.
   */
  offerWork(room: number, isCrowded: boolean, leaseLoad: number): boolean {
    const { job, kind } = this;
    const stopReason = kind.stopReason(job.spec, job.progress);
    if (stopReason) this.end(stopReason);
    if (this.isOver || this.isBarrierOpen) return false;
    if (kind.lockstep && this.leased.size === 0) this.adjustPopulation(kind.lockstep);
    const size = this.leased.size === 0 && kind.lockstep?.size(job.spec, job.progress);
    if (kind.lockstep && (size === 'large' || (size === 'medium' && !isCrowded))) {
      this.openBarrier(kind.lockstep);
      return false;
    }
    this.closeBarrier();
    // The length of a piece is anyone's guess, and one that waited for a thread would not count the wait.
    if (kind.divide && job.progress.intervals > 0) leaseLoad = 1;
    const count = Math.ceil(room / leaseLoad);
    const isLeased = (key: string): boolean => this.leased.has(key);
    const wanted = count + SPARE_UNITS;
    job.progress = kind.divide?.(job.spec, job.progress, isLeased, wanted) ?? job.progress;
    const units = kind.pending(job.spec, job.progress).filter(({ key }) => !isLeased(key));
    for (const { key, input } of units.slice(0, count)) this.lease(key, input, leaseLoad);
    return units.length > count;
  }

  receiveAnswer(peer: Peer, key: string, { answer, failure, seconds }: Answer): void {
    const { job, kind, parts } = this;
    this.takeBack(key);
    if (failure) return this.noteFailure(peer, [key], failure);
    if (!answer) {
      if (this.mostSeconds() > 0 && Number.isFinite(seconds)) {
        return this.runOutOfTime(Math.max(0, seconds));
      }
      return parts.roster.refuse(peer, 'the agent sent a false report (an empty answer)');
    }
    let progress: Tally;
    try {
      progress = kind.take(job.spec, job.progress, key, JSON.parse(answer));
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
      return parts.roster.refuse(peer, `the agent sent a false report (${error.message})`);
    }
    this.failures.delete(key);
    this.advanceTo(progress);
  }

  /** 0 for a kind of job that has none. */
  get population(): number {
    return this.kind.lockstep?.members(this.job.progress).length ?? 0;
  }

  /** Whether enough threads would give it more members. */
  get mayGrow(): boolean {
    const { spec, progress } = this.job;
    const most = this.kind.lockstep?.populationFor(spec, progress, LIMITS.maxPopulation) ?? 0;
    return spec.followsThreads === true && most > this.population;
  }

  /** For a lease that has ended. */
  takeBack(key: string): void {
    this.addLoad(-(this.leased.get(key)?.load ?? 0));
    this.leased.delete(key);
    this.parts.onIdle(this);
  }

  tick(): void {
    this.barrier?.tick();
    const seconds = this.barrier?.workedSeconds() ?? 0;
    if (seconds > (this.mostSeconds() || Infinity) && this.barrier?.isUnderWay) {
      this.runOutOfTime(seconds);
    }
  }

  /** Frees the agents of a population that has to wait for its next turn. */
  closeBarrierIfIdle(): void {
    if (!this.isBarrierOpen) this.closeBarrier();
  }

  /** Abandons whatever is open. */
  end(stopReason: StopReason, failure?: string): void {
    if (this.isOver) return;
    this.isOver = true;
    this.closeBarrier();
    for (const { peer, id } of this.leased.values()) this.parts.leases.revoke(peer, id);
    this.leased.clear();
    this.addLoad(-this.load);
    this.parts.onEnd(this, stopReason, failure && shorten(failure, LONGEST_REASON));
  }

  /** An error in a kind's own functions is the end of one job, not of the coordinator. */
  guarded<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.end('failed', messageOf(error));
      return undefined;
    }
  }

  /** Only between two intervals. */
  private adjustPopulation(lockstep: Lockstep<Tally>): void {
    const { job, parts } = this;
    const { spec, progress } = job;
    const before = lockstep.members(progress);
    const threads = spec.followsThreads && progress.intervals > 0 && parts.threadsFor(this);
    if (spec.schedule) job.progress = lockstep.replay(spec, progress);
    else if (threads) {
      const wanted = lockstep.populationFor(spec, progress, threads);
      const next = this.sizing.next(
        before.length,
        wanted,
        lockstep.schedule(progress),
        parts.now(),
      );
      if (next !== before.length) job.progress = lockstep.resize(spec, progress, next);
    }
    const members = lockstep.members(job.progress);
    if (members === before) return;
    this.closeBarrier();
    parts.onProgress(this, 0);
    parts.log.info('changed a population', {
      job: job.id,
      from: before.length,
      to: members.length,
    });
  }

  private addLoad(threads: number): void {
    this.load += threads;
    this.parts.onLoad(this, threads);
  }

  /** How long work that starts now may take; 0 if there is no limit. */
  private mostSeconds(): number {
    const { spec, progress } = this.job;
    const limit = spec.limits.seconds;
    return limit === undefined ? 0 : Math.max(0, limit - progress.seconds) + OVERTIME_SECONDS;
  }

  private runOutOfTime(seconds: number): void {
    const { job } = this;
    job.progress = { ...job.progress, seconds: job.progress.seconds + seconds };
    this.end('time');
  }

  private advanceTo(progress: Tally): void {
    const { job, kind } = this;
    const evaluations = progress.evaluations - job.progress.evaluations;
    job.progress = progress;
    this.parts.onProgress(this, evaluations);
    const stopReason = kind.stopReason(job.spec, progress);
    if (stopReason) this.end(stopReason);
  }

  private noteFailure(peer: Peer, keys: readonly string[], reason: string): void {
    const { job, failures } = this;
    this.shunned.add(peer);
    this.parts.log.warn(`work failed: ${shorten(reason, LONGEST_REASON)}`, {
      job: job.id,
      agent: peer.id,
    });
    for (const key of keys) failures.set(key, (failures.get(key) ?? 0) + 1);
    if (keys.some((key) => failures.get(key) === MOST_FAILURES)) this.end('failed', reason);
  }

  private lease(key: string, input: unknown, load: number): void {
    const { job, parts } = this;
    const peers = parts.roster.fittest(false, this.shunned);
    const taken = peers.map((peer) => parts.loadOn(peer) / peer.threads);
    const peer = peers[taken.indexOf(Math.min(...taken))];
    const lease = {
      batchId: job.batchId,
      unit: unitText(job.spec, input),
      mostSeconds: this.mostSeconds(),
    };
    const id = parts.leases.grant({ unit: { run: this, key }, peer, load }, lease);
    this.leased.set(key, { peer, id, load });
    this.addLoad(load);
  }

  private openBarrier(lockstep: Lockstep<Tally>): void {
    const { job, parts } = this;
    const members = lockstep.members(job.progress);
    this.barrier ??= this.createBarrier(lockstep);
    this.isBarrierOpen = true;
    this.addLoad(Math.min(members.length, parts.roster.threads));
    this.barrier.open(lockstep.guidance(job.spec, job.progress), members, this.replaced);
  }

  private createBarrier(lockstep: Lockstep<Tally>): Barrier {
    const { job, parts } = this;
    return new Barrier({
      ...parts,
      job,
      shunned: this.shunned,
      takenOf: (peer) => parts.loadOn(peer, this) / peer.threads,
      checkOutcome: (...interval) => lockstep.checkOutcome(job.spec, ...interval),
      onFailure: (peer, members, reason) =>
        this.noteFailure(
          peer,
          members.map((index) => `member ${index}`),
          reason,
        ),
      onComplete: (outcomes, seconds) => {
        const { progress, replaced } = lockstep.pass(job.spec, job.progress, outcomes, seconds);
        this.replaced = replaced;
        this.isBarrierOpen = false;
        this.addLoad(-this.load);
        this.failures.clear();
        parts.onBarrier(seconds);
        parts.onIdle(this);
        this.advanceTo(progress);
      },
    });
  }

  private closeBarrier(): void {
    this.barrier?.close();
    this.barrier = undefined;
    this.isBarrierOpen = false;
    this.replaced = [];
  }
}
