// Tells a job that kills its agents, as by running them out of memory, from one whose agents are only
// being pre-empted. Either way, the same work is lost again and again.
//
// After the second such loss, the job is a suspect, and rests for thrice as long as that agent lasted.
// An agent that is lost meanwhile cannot be its victim, which takes one loss off its count. Then it is
// tried again, while all other suspects wait. The fifth loss ends it, and any answer for that work
// clears it. An agent that says goodbye is never counted.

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
  restMs: number;
  restedMs: number;
}

function countOf({ losses }: History): number {
  return Math.max(0, ...losses.values());
}

export class Suspects<Job> {
  private readonly records = new Map<Job, History>();
  private readonly resting = new Set<Job>();
  private onTrial?: Job;

  constructor(private readonly verdicts: Verdicts<Job>) {}

  has(job: Job): boolean {
    return this.records.has(job);
  }

  isResting(job: Job): boolean {
    return this.resting.has(job);
  }

  /** Call once for each agent that is lost, with all the work that it had, if any. */
  agentLost(losses: readonly Loss<Job>[]): void {
    const tried = losses.filter(({ job }) => job === this.onTrial);
    if (tried.length === 0) for (const job of this.resting) this.excuse(job);
    for (const loss of tried.length > 0 ? tried : losses) this.charge(loss);
  }

  /** Forgets the losses of work that is no longer open. */
  keepOnly(job: Job, openKeys: ReadonlySet<string>): void {
    const record = this.records.get(job);
    if (!record) return;
    for (const key of record.losses.keys()) if (!openKeys.has(key)) record.losses.delete(key);
    this.review(job, record);
  }

  forget(job: Job): void {
    this.records.delete(job);
    this.resting.delete(job);
    if (this.onTrial === job) this.onTrial = undefined;
  }

  /** Call only while there are agents, since a rest without them would show nothing. */
  tick(elapsedMs: number): void {
    for (const job of this.resting) {
      const record = this.records.get(job) as History;
      record.restedMs += elapsedMs;
      if (this.onTrial !== undefined || record.restedMs < record.restMs) continue;
      this.onTrial = job;
      this.resting.delete(job);
      this.verdicts.onRetry(job);
    }
  }

  private charge({ job, keys, lastedMs }: Loss<Job>): void {
    if (this.resting.has(job)) return;
    const record: History = this.records.get(job) ?? { losses: new Map(), restMs: 0, restedMs: 0 };
    this.records.set(job, record);
    for (const key of keys) record.losses.set(key, (record.losses.get(key) ?? 0) + 1);
    const count = countOf(record);
    if (count >= GUILTY_FROM) return this.verdicts.onGuilt(job, count);
    if (count < SUSPECT_FROM) return;
    if (this.onTrial === job) this.onTrial = undefined;
    record.restMs = Math.min(REST.mostMs, Math.max(REST.leastMs, REST.perMsLasted * lastedMs));
    record.restedMs = 0;
    this.resting.add(job);
    this.verdicts.onRest(job);
  }

  private excuse(job: Job): void {
    const record = this.records.get(job) as History;
    if (record.restedMs < AFTERMATH_MS) return;
    for (const [key, count] of record.losses) record.losses.set(key, Math.max(0, count - 1));
    this.review(job, record);
  }

  private review(job: Job, record: History): void {
    const count = countOf(record);
    if (count >= SUSPECT_FROM) return;
    if (count === 0) this.records.delete(job);
    if (this.onTrial === job) this.onTrial = undefined;
    if (this.resting.delete(job)) this.verdicts.onRetry(job);
  }
}
