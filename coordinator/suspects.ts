// Tells a job that kills its agents, as by running them out of memory, from one whose agents are only
// being pre-empted. Either way, the same work is lost again and again.
//
// After the second such loss, the job is a suspect, and rests for three times as long as any of those
// agents lasted. Each further loss adds as much again to the rest. An agent that is lost during a rest
// cannot be the job's victim, which takes one loss off its count. After the rest it is tried again,
// while all other suspects wait. The fifth loss ends it, and any answer for that work clears it. An
// agent that says goodbye is never counted.

const SUSPECT_FROM = 2;
const GUILTY_FROM = 5;
const REST = { leastMs: 2000, perMsLasted: 3, mostMs: 600_000 };
/** Agents that had a suspect's work may still die of it for this long into its rest. */
const AFTERMATH_MS = 1000;

/** Work that an agent had when it died or fell silent. */
export interface Loss<Job> {
  job: Job;
  /** Of units, or of members in the open interval. */
  keys: readonly string[];
  lastedMs: number;
}

export interface Verdicts<Job> {
  onRest(job: Job): void;
  onRetry(job: Job): void;
  onGuilt(job: Job, losses: number): void;
}

interface History {
  losses: Map<string, number>;
  longestLastedMs: number;
  restedMs: number;
}

function countOf({ losses }: History): number {
  return Math.max(0, ...losses.values());
}

function restOf(history: History): number {
  const firstMs = Math.max(REST.leastMs, REST.perMsLasted * history.longestLastedMs);
  return Math.min(REST.mostMs, firstMs * (1 + countOf(history) - SUSPECT_FROM));
}

export class Suspects<Job> {
  private readonly histories = new Map<Job, History>();
  private readonly resting = new Set<Job>();
  private onTrial?: Job;

  constructor(private readonly verdicts: Verdicts<Job>) {}

  has(job: Job): boolean {
    return this.histories.has(job);
  }

  isResting(job: Job): boolean {
    return this.resting.has(job);
  }

  /** Call once for each agent that is lost, with all the work that it had, if any, and how long ago it was last heard. */
  agentLost(losses: readonly Loss<Job>[], silentMs: number): void {
    const tried = losses.filter(({ job }) => job === this.onTrial);
    if (tried.length === 0) for (const job of this.resting) this.excuse(job, silentMs);
    for (const loss of tried.length > 0 ? tried : losses) this.charge(loss);
  }

  /** Forgets the losses of work that is no longer open. */
  keepOnly(job: Job, openKeys: ReadonlySet<string>): void {
    const history = this.histories.get(job);
    if (!history) return;
    for (const key of history.losses.keys()) if (!openKeys.has(key)) history.losses.delete(key);
    this.review(job, history);
  }

  forget(job: Job): void {
    this.histories.delete(job);
    this.resting.delete(job);
    if (this.onTrial === job) this.onTrial = undefined;
  }

  /** Call only while there are agents, since a rest without them would show nothing. */
  tick(elapsedMs: number): void {
    for (const job of this.resting) {
      const history = this.histories.get(job) as History;
      history.restedMs += elapsedMs;
      if (this.onTrial !== undefined || history.restedMs < restOf(history)) continue;
      this.onTrial = job;
      this.resting.delete(job);
      this.verdicts.onRetry(job);
    }
  }

  private charge({ job, keys, lastedMs }: Loss<Job>): void {
    if (this.resting.has(job)) return;
    const history: History = this.histories.get(job) ?? {
      losses: new Map(),
      longestLastedMs: 0,
      restedMs: 0,
    };
    this.histories.set(job, history);
    for (const key of keys) history.losses.set(key, (history.losses.get(key) ?? 0) + 1);
    history.longestLastedMs = Math.max(history.longestLastedMs, lastedMs);
    const count = countOf(history);
    if (count >= GUILTY_FROM) return this.verdicts.onGuilt(job, count);
    if (count < SUSPECT_FROM) return;
    if (this.onTrial === job) this.onTrial = undefined;
    history.restedMs = 0;
    this.resting.add(job);
    this.verdicts.onRest(job);
  }

  private excuse(job: Job, silentMs: number): void {
    const history = this.histories.get(job) as History;
    if (history.restedMs - silentMs < AFTERMATH_MS) return;
    for (const [key, count] of history.losses) history.losses.set(key, Math.max(0, count - 1));
    this.review(job, history);
  }

  private review(job: Job, history: History): void {
    const count = countOf(history);
    if (count >= SUSPECT_FROM) return;
    if (count === 0) this.histories.delete(job);
    if (this.onTrial === job) this.onTrial = undefined;
    if (this.resting.delete(job)) this.verdicts.onRetry(job);
  }
}
