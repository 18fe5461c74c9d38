// One job while it runs. Its kind says what there is to do; this file gets that done, by a barrier
// across the agents or by leases to single threads, and ends the job at its limits.

import { InputError, messageOf } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import type { Log } from '../shared/plumbing/log/log.js';
import { LARGEST_TEXT_BYTES, tooLargeToSend } from '../shared/plumbing/transport/message-size.js';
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
import type { Loss, Suspects } from './suspects.js';

/** A job fails when one unit, or one member in one interval, has failed this often. */
const MOST_FAILURES = 3;
const LONGEST_REASON = 500;
/** Work that is open when the time is up may go on this long, which lets most intervals finish. */
const OVERTIME_SECONDS = 0.25;

export interface LeasedUnit {
  run: Run;
  key: string;
  leasedAt: number;
}

export interface RunParts extends Pick<
  BarrierParts,
  'incarnation' | 'now' | 'nextPlan' | 'rivals' | 'broadcast'
> {
  roster: Roster;
  leases: Leases<LeasedUnit>;
  suspects: Suspects<Run>;
  log: Log;
  /** The threads of an agent that jobs have, but for `run`. */
  loadOn(peer: Peer, run?: Run): number;
  /** The threads that its population should suit; undefined while the first agents are arriving. */
  threadsFor(run: Run): number | undefined;
  onLoad(run: Run, addedThreads: number): void;
  /** Work has been taken from an agent that did not answer it. */
  onLoss(peer: Peer, loss: Loss<Run>): void;
  onBarrier(seconds: number): void;
  onProgress(run: Run, evaluations: number): void;
  /** Some of its work has come back, and it may have more to give. */
  onIdle(run: Run): void;
  onEnd(run: Run, stopReason: StopReason, failure?: string): void;
}

function keyOfMember(index: number): string {
  return `member ${index}`;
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
  /** Its kind had more pieces to lend than there was room for. */
  private hasSparePieces = false;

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
    if (this.isOver || this.isBarrierOpen || this.parts.suspects.isResting(this)) return false;
    if (kind.lockstep && this.leased.size === 0) this.adjustPopulation(kind.lockstep);
    const size = this.leased.size === 0 && kind.lockstep?.size(job.spec, job.progress);
    if (kind.lockstep && (size === 'large' || (size === 'medium' && !isCrowded))) {
      this.openBarrier(kind.lockstep);
      return false;
    }
    this.closeBarrier();
    const lent = kind.lending?.lend(job.spec, job.progress, Math.ceil(room));
    this.hasSparePieces = lent?.hasMore ?? false;
    if (lent) {
      job.progress = lent.progress;
      // Each piece gets a whole thread, because time spent in a queue would be missing from the job's seconds.
      for (const { key, input } of lent.units) this.lease(key, input, 1);
      return lent.hasMore;
    }
    const count = Math.ceil(room / leaseLoad);
    const units = kind.pending(job.spec, job.progress).filter(({ key }) => !this.leased.has(key));
    for (const { key, input } of units.slice(0, count)) this.lease(key, input, leaseLoad);
    return units.length > count;
  }

  receiveAnswer(peer: Peer, key: string, { answer, failure, seconds }: Answer): void {
    const isOutOfTime = !failure && !answer && this.mostSeconds() > 0 && Number.isFinite(seconds);
    if (!failure && !isOutOfTime) return this.takeIn(peer, key, answer);
    this.takeBack(key);
    if (failure) this.noteFailure(peer, [key], failure);
    else this.runOutOfTime(Math.max(0, seconds));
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

  /** A job that could use more threads asks for twice what it has, so an autoscaler adds them step by step. */
  get threadsWanted(): number {
    if (this.mayGrow) return 2 * this.population;
    return this.population || Math.max(1, (this.hasSparePieces ? 2 : 1) * this.leased.size);
  }

  /** For a lease that has ended without an answer. */
  takeBack(key: string): void {
    const { job, kind } = this;
    job.progress = kind.lending?.takeBack(job.progress, key) ?? job.progress;
    this.endLease(key);
  }

  /** Takes all of its work back from the agents. */
  withdraw(): void {
    this.closeBarrier();
    for (const [key, { peer, id }] of this.leased) {
      this.parts.leases.revoke(peer, id);
      this.takeBack(key);
    }
    this.addLoad(-this.load);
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
    this.withdraw();
    this.parts.suspects.forget(this);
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

  private takeIn(peer: Peer, key: string, answer: string): void {
    const { job, kind } = this;
    let progress: Tally;
    try {
      if (!answer) throw new InputError('an empty answer');
      progress = kind.take(job.spec, job.progress, key, JSON.parse(answer));
    } catch (error) {
      this.takeBack(key);
      if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
      this.parts.onLoss(peer, { job: this, keys: [key], lastedMs: 0 });
      return this.parts.roster.refuse(peer, `the agent sent a false report (${error.message})`);
    }
    this.endLease(key);
    this.failures.delete(key);
    this.advanceTo(progress);
  }

  private endLease(key: string): void {
    this.addLoad(-(this.leased.get(key)?.load ?? 0));
    this.leased.delete(key);
    this.parts.onIdle(this);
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
    if (this.parts.suspects.has(this)) {
      // In lockstep, any progress is the end of all the work that was open.
      const open = kind.lockstep ? [] : kind.pending(job.spec, progress);
      this.parts.suspects.keepOnly(this, new Set(open.map(({ key }) => key)));
    }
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

  /** The agent that has just answered if it will do, since a search of all costs more with each agent. */
  private peerFor(load: number): Peer {
    const { parts, shunned } = this;
    const freed = parts.leases.lastFreed;
    const isFit = freed && parts.roster.peers.has(freed) && !freed.isLate && !shunned.has(freed);
    if (isFit && this.leased.size > 0 && parts.loadOn(freed) + load <= freed.threads) return freed;
    const peers = parts.roster.fittest(false, shunned);
    const taken = peers.map((peer) => parts.loadOn(peer) / peer.threads);
    return peers[taken.indexOf(Math.min(...taken))];
  }

  private lease(key: string, input: unknown, load: number): void {
    const { job, parts } = this;
    const text = unitText(job.spec, input);
    if (text.length > LARGEST_TEXT_BYTES) throw new Error(tooLargeToSend(text));
    const lease = { batchId: job.batchId, unit: text, mostSeconds: this.mostSeconds() };
    const peer = this.peerFor(load);
    const unit = { run: this, key, leasedAt: parts.now() };
    const id = parts.leases.grant({ unit, peer, load }, lease);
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
        this.noteFailure(peer, members.map(keyOfMember), reason),
      onTakeBack: (peer, members, lastedMs) =>
        parts.onLoss(peer, { job: this, keys: members.map(keyOfMember), lastedMs }),
      onComplete: (outcomes, seconds, wallSeconds) => {
        const { progress, replaced } = lockstep.pass(job.spec, job.progress, outcomes, seconds);
        this.replaced = replaced;
        this.isBarrierOpen = false;
        this.addLoad(-this.load);
        this.failures.clear();
        parts.onBarrier(wallSeconds);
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
